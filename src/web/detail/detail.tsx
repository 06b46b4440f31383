import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { ChangeEvent } from '../../http/messages.js';
import type { FileRecord } from '../../model/record.js';
import { route } from '../api/request.js';
import { useAnswer } from '../api/use-answer.js';
import { titleOf } from '../format/files.js';
import { formatCount } from '../format/values.js';
import { focusResults } from '../results/focus.js';
import type { Search } from '../results/use-search.js';
import { closeFile, openFile } from '../state/navigation.js';
import { Icon, IconButton } from '../widgets/icon.js';
import { Failure, Loading, Message } from '../widgets/message.js';
import { useKeys } from '../widgets/use-keys.js';
import { DownloadLink } from './download-link.js';
import { Facts } from './facts.js';
import { useNeighbours } from './use-neighbours.js';
import { useSwipe } from './use-swipe.js';
import { Viewer } from './viewer.js';

interface Props {
  id: number;
  /** What previous and next go through, if the file is among its hits. */
  search: Search;
  canEdit: boolean;
}

/** One file, over the whole page. It is no `dialog` element, which would put notices out of reach. */
export function Detail({ id, search, canEdit }: Props): VNode {
  const { index, own, previous, next } = useNeighbours(search, id);
  const isAffected = ({ changed, removed, more }: ChangeEvent): boolean =>
    more || removed.length > 0 || changed.includes(id);
  const { answer, fault } = useAnswer<FileRecord>(route(`files/${id}`), isAffected);
  const record = answer?.id === id ? answer : own?.record;

  const goBack = (): void => previous && openFile(previous.record.id, previous);
  const goOn = (): void => next && openFile(next.record.id, next);
  useKeys({ Escape: closeFile, ArrowLeft: goBack, ArrowRight: goOn });
  const swipe = useSwipe(goOn, goBack);

  const box = useRef<HTMLDivElement>(null);
  const opener = useRef(document.activeElement?.closest<HTMLElement>('a, button')).current;
  useLayoutEffect(() => {
    box.current?.focus();
    // The page behind stays inert until this redraw is over.
    return () => queueMicrotask(() => (opener?.isConnected ? opener.focus() : focusResults()));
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
        {(own ?? previous ?? next) && (
          <>
            <span class="quiet detail-place">
              {index !== undefined &&
                `${formatCount(index + 1)} of ${formatCount(search.list.value.total ?? 0)}`}
            </span>
            <IconButton icon="left" label="Previous file" disabled={!previous} onClick={goBack} />
            <IconButton icon="right" label="Next file" disabled={!next} onClick={goOn} />
          </>
        )}
        {!fault && (
          <DownloadLink id={id} class="icon-button">
            <Icon name="download" />
          </DownloadLink>
        )}
      </div>
      {fault?.status === 404 ? (
        <Message icon="file" title="This file is gone">
          <p>It was deleted, or moved out of the indexed folders.</p>
        </Message>
      ) : record ? (
        <div class="detail-body" {...swipe}>
          <Viewer key={id} record={record} />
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
