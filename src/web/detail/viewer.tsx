import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { TextPage } from '../../http/messages.js';
import type { FileRecord } from '../../model/record.js';
import { contentUrl, route, thumbnailUrl } from '../api/request.js';
import { useAnswer } from '../api/use-answer.js';
import { useExists } from '../api/use-exists.js';
import { kindOf } from '../format/files.js';
import { address } from '../state/navigation.js';
import { useStore } from '../state/store.js';
import { Icon } from '../widgets/icon.js';
import { Loading } from '../widgets/message.js';
import { Pager } from './pager.js';
import { Picture } from './picture.js';
import { Player } from './player.js';
import { TextView } from './text-view.js';
import { useIsLocal } from './use-is-local.js';

/** The file itself: its picture, its pages, its text or a player. */
export function Viewer({ record }: { record: FileRecord }): VNode {
  const { q, page, part } = useStore(address);
  const kind = kindOf(record);
  const isPlayable = kind === 'video' || kind === 'music';
  const isPdf = record.mime === 'application/pdf';

  const textUrl = route(`files/${record.id}/text`, { q, page, part });
  const { answer, isLoading } = useAnswer<TextPage>(
    isPlayable ? undefined : textUrl,
    ({ changed, more }) => more || changed.includes(record.id),
  );
  const [chosen, choose] = useState<'picture' | 'text'>();
  const text = answer?.sections.length ? answer : undefined;
  const isLocal = useIsLocal(record.id);
  const exists = useExists(text || isPdf ? thumbnailUrl(record, 320) : undefined);
  if (isPlayable) return <Player record={record} />;

  const isPictureLikely = isPdf || kind === 'image';
  const hasPicture = exists ?? isPictureLikely;
  const usual = isPictureLikely && hasPicture && !part ? 'picture' : 'text';
  const hasTabs = text && hasPicture;
  const hasPager = isPdf && hasPicture;
  const showsText = text && (chosen ?? usual) === 'text';
  const tab = (name: 'picture' | 'text', label: string): VNode => (
    <button
      type="button"
      aria-pressed={(name === 'text') === Boolean(showsText)}
      onClick={() => choose(name)}
    >
      {label}
    </button>
  );
  return (
    <div class="viewer">
      {(hasTabs || hasPager) && (
        <div class="viewer-bar">
          {hasTabs && (
            <span class="segments" role="group" aria-label="Show">
              {tab('picture', isPdf ? 'Pages' : 'Preview')}
              {tab('text', 'Text')}
            </span>
          )}
          {hasPager && !showsText && <Pager page={page ?? 1} pages={record.fields.pages} />}
          {isPdf && isLocal && (
            <a
              class="button"
              href={`${contentUrl(record.id)}#page=${page ?? 1}`}
              target="_blank"
              rel="noreferrer"
            >
              <Icon name="external" />
              Open
            </a>
          )}
        </div>
      )}
      {showsText ? (
        <TextView record={record} q={q} first={text} />
      ) : usual === 'text' && isLoading && !answer ? (
        <Loading />
      ) : (
        <Picture record={record} page={isPdf ? page : undefined} />
      )}
    </div>
  );
}
