import type { VNode } from 'preact';
import type { Hit } from '../../browse/answers.js';
import { titleOf } from '../format/files.js';
import { formatDay, formatDuration, formatSize } from '../format/values.js';
import { Marked } from '../widgets/marked.js';
import { Stars } from '../widgets/stars.js';
import { Thumbnail } from '../widgets/thumbnail.js';

/** How much of a snippet fits before its first match. */
const LEAD = 8;

function ShortSnippet({ snippet = '', marks = [] }: Hit): VNode {
  const firstMatch = marks[0]?.[0] ?? 0;
  const cut = firstMatch > LEAD ? snippet.lastIndexOf(' ', firstMatch - 1) + 1 : 0;
  const start = firstMatch - cut > 2 * LEAD ? firstMatch : cut;
  const moved = marks.map(([from, to]) => [from - start, to - start] as const);
  return <Marked text={snippet.slice(start)} marks={moved} />;
}

export function Tile({ hit }: { hit: Hit }): VNode {
  const { record, page, snippet } = hit;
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
      <span class="hit-title">{titleOf(record)}</span>
      <span class="hit-facts">
        {snippet && snippet !== titleOf(record) ? (
          <ShortSnippet {...hit} />
        ) : (
          facts || formatSize(record.size)
        )}
      </span>
    </>
  );
}
