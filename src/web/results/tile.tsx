import type { VNode } from 'preact';
import type { Hit } from '../../browse/answers.js';
import { nearFirstMark } from '../format/marks.js';
import { formatDay, formatDuration, formatSize } from '../format/values.js';
import { Marked } from '../widgets/marked.js';
import { Stars } from '../widgets/stars.js';
import { Thumbnail } from '../widgets/thumbnail.js';
import { HitTitle, snippetOf } from './hit-title.js';

/** How many characters of a snippet may stand before its first match. */
const LEAD = 10;

export function Tile({ hit }: { hit: Hit }): VNode {
  const { record, page } = hit;
  const snippet = snippetOf(hit);
  const { date, city, creator, duration, rating } = record.fields;
  const facts = [date && formatDay(date), city ?? creator?.[0]].filter(Boolean).join(' · ');
  const badge = page ? `p. ${page}` : duration !== undefined && formatDuration(duration);
  return (
    <>
      <span class="tile-picture">
        <Thumbnail record={record} />
        <Stars rating={rating} />
        {badge && <span class="tile-badge">{badge}</span>}
      </span>
      <HitTitle hit={hit} />
      <span class="hit-facts">
        {snippet ? (
          <Marked {...nearFirstMark(snippet, hit.marks ?? [], LEAD)} />
        ) : (
          facts || formatSize(record.size)
        )}
      </span>
    </>
  );
}
