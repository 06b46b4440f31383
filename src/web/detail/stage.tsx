import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { TextPage } from '../../http/messages.js';
import type { FileRecord } from '../../model/record.js';
import { contentUrl, route } from '../api/request.js';
import { useAnswer } from '../api/use-answer.js';
import { kindOf } from '../format/files.js';
import { address } from '../state/navigation.js';
import { useStore } from '../state/store.js';
import { Icon } from '../widgets/icon.js';
import { Loading } from '../widgets/message.js';
import { Pager } from './pager.js';
import { Picture } from './picture.js';
import { Player } from './player.js';
import { TextView } from './text-view.js';

/** The file itself: its picture, its pages, its text or a player. */
export function Stage({ record }: { record: FileRecord }): VNode {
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
  if (isPlayable) return <Player record={record} />;

  const text = answer?.sections.length ? answer : undefined;
  const usual = (isPdf && !part) || kind === 'image' ? 'picture' : 'text';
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
    <div class="stage">
      {(isPdf || text) && (
        <div class="stage-bar">
          {text && (
            <span class="segments" role="group" aria-label="Show">
              {tab('picture', isPdf ? 'Pages' : 'Preview')}
              {tab('text', 'Text')}
            </span>
          )}
          {isPdf && !showsText && <Pager page={page ?? 1} pages={record.fields.pages} />}
          {isPdf && (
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
