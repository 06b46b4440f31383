import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef } from 'preact/hooks';
import type { ChangeEvent } from '../../http/messages.js';
import type { FileRecord } from '../../model/record.js';
import { downloadUrl, route } from '../api/request.js';
import { useAnswer } from '../api/use-answer.js';
import { titleOf } from '../format/files.js';
import { formatCount } from '../format/values.js';
import { hitAt, indexOf } from '../results/hit-list.js';
import type { Search } from '../results/use-search.js';
import { closeFile, openFile } from '../state/navigation.js';
import { useStore } from '../state/store.js';
import { Icon, IconButton } from '../widgets/icon.js';
import { Failure, Loading, Message } from '../widgets/message.js';
import { useKeys } from '../widgets/use-keys.js';
import { Facts } from './facts.js';
import { Stage } from './stage.js';

interface Props {
  id: number;
  /** What previous and next go through, if the file is among its hits. */
  search: Search;
  canEdit: boolean;
}

/** One file, over the whole page. It is no `dialog` element, which would put notices out of reach. */
export function Detail({ id, search: { list, cursor }, canEdit }: Props): VNode {
  const hits = useStore(list);
  const index = indexOf(hits, id);
  const isAffected = ({ changed, removed, more }: ChangeEvent): boolean =>
    more || removed.length > 0 || changed.includes(id);
  const { answer, fault } = useAnswer<FileRecord>(route(`files/${id}`), isAffected);
  const listed = index === undefined ? undefined : hitAt(hits, index)?.record;
  const record = answer?.id === id ? answer : listed;

  // An edit may take the file out of the hits. Its place is then that of the next one.
  const place = useRef<{ id: number; index: number }>(undefined);
  if (index !== undefined) place.current = { id, index };
  const at = place.current?.id === id ? place.current.index : undefined;
  const previous = at === undefined ? undefined : hitAt(hits, at - 1);
  const next = at === undefined ? undefined : hitAt(hits, index === undefined ? at : at + 1);
  useEffect(() => {
    if (index === undefined) return;
    cursor.set(index);
    if (!previous || !next) list.want(index - 1, index + 1);
  }, [index]);

  const goBack = (): void => previous && openFile(previous.record.id, previous);
  const goOn = (): void => next && openFile(next.record.id, next);
  useKeys({ Escape: closeFile, ArrowLeft: goBack, ArrowRight: goOn });

  const box = useRef<HTMLDivElement>(null);
  const opener = useRef(document.activeElement as HTMLElement | null).current;
  useLayoutEffect(() => {
    box.current?.focus();
    // The page behind stays inert until this redraw is over.
    return () => queueMicrotask(() => opener?.focus({ preventScroll: true }));
  }, []);

  return (
    <div
      ref={box}
      class="detail"
      role="dialog"
      aria-modal
      aria-labelledby="detail-title"
      tabIndex={-1}
    >
      <div class="detail-head">
        <IconButton icon="back" label="Back to the results" onClick={closeFile} />
        <h2 id="detail-title" aria-live="polite">
          {record ? titleOf(record) : 'File'}
        </h2>
        {at !== undefined && (
          <>
            <span class="quiet detail-place">
              {index !== undefined &&
                `${formatCount(index + 1)} of ${formatCount(hits.total ?? 0)}`}
            </span>
            <IconButton icon="left" label="Previous file" disabled={!previous} onClick={goBack} />
            <IconButton icon="right" label="Next file" disabled={!next} onClick={goOn} />
          </>
        )}
        {!fault && (
          <a
            class="icon-button"
            href={downloadUrl(id)}
            download
            aria-label="Download"
            title="Download"
          >
            <Icon name="download" />
          </a>
        )}
      </div>
      {fault?.status === 404 ? (
        <Message icon="file" title="This file is gone">
          <p>It was deleted, or moved out of the indexed folders.</p>
        </Message>
      ) : record ? (
        <div class="detail-body">
          <Stage key={id} record={record} />
          <Facts record={record} canEdit={canEdit} />
        </div>
      ) : fault ? (
        <Failure fault={fault} />
      ) : (
        <Loading />
      )}
    </div>
  );
}
