import type { VNode } from 'preact';
import type { Hit } from '../../browse/answers.js';
import { status } from '../api/connection.js';
import { shortPath } from '../format/files.js';
import { nearFirstMark } from '../format/marks.js';
import { formatDay, formatSize } from '../format/values.js';
import { Marked } from '../widgets/marked.js';
import { Stars } from '../widgets/stars.js';
import { Thumbnail } from '../widgets/thumbnail.js';
import { HitTitle, snippetOf } from './hit-title.js';

/** A snippet has one character before its first match for each so many pixels of the screen. */
const PIXELS_PER_LEAD = 30;

function Row({ hit, children }: { hit: Hit; children: VNode }): VNode {
  const { record, page, part } = hit;
  const { date, rating } = record.fields;
  const host = status.value?.remote ? `${record.host}:` : '';
  return (
    <>
      <Thumbnail record={record} />
      <span class="row-text">
        <HitTitle hit={hit} />
        <span class="hit-facts">
          {host + shortPath(record.path, status.value?.roots)}
          {part && ` › ${part}`}
        </span>
        <span class="row-snippet">
          {page && <span class="pill">Page {page}</span>}
          {children}
        </span>
      </span>
      <span class="column-rating">
        <Stars rating={rating} />
      </span>
      <span class="column-date">{date && formatDay(date)}</span>
      <span class="column-size">{formatSize(record.size)}</span>
    </>
  );
}

export function SnippetRow({ hit }: { hit: Hit }): VNode {
  const { description, tags = [] } = hit.record.fields;
  const snippet = snippetOf(hit);
  return (
    <Row hit={hit}>
      {snippet ? (
        <Marked {...nearFirstMark(snippet, hit.marks ?? [], innerWidth / PIXELS_PER_LEAD)} />
      ) : (
        <>
          {tags.slice(0, 6).map((tag) => (
            <span class="pill">{tag}</span>
          ))}
          {description?.slice(0, 300)}
        </>
      )}
    </Row>
  );
}

export function ErrorRow({ hit }: { hit: Hit }): VNode {
  const text = hit.record.errors.map(({ miner, message }) => `${miner}: ${message}`).join('; ');
  return (
    <Row hit={hit}>
      <span class="fault">{text}</span>
    </Row>
  );
}
