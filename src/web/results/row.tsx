import type { VNode } from 'preact';
import type { Hit } from '../../browse/answers.js';
import { status } from '../api/connection.js';
import { shortPath, titleOf } from '../format/files.js';
import { nearFirstMark } from '../format/marks.js';
import { formatDay, formatSize } from '../format/values.js';
import { Marked } from '../widgets/marked.js';
import { Stars } from '../widgets/stars.js';
import { Thumbnail } from '../widgets/thumbnail.js';

/** A snippet has one character before its first match for each so many pixels of the screen. */
const PIXELS_PER_LEAD = 30;

function Row({ hit: { record, page, part }, children }: { hit: Hit; children: VNode }): VNode {
  const { date, rating } = record.fields;
  const host = status.value?.remote ? `${record.host}:` : '';
  return (
    <>
      <Thumbnail record={record} />
      <span class="row-text">
        <span class="hit-title">{titleOf(record)}</span>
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
  return (
    <Row hit={hit}>
      {hit.snippet ? (
        <Marked {...nearFirstMark(hit.snippet, hit.marks ?? [], innerWidth / PIXELS_PER_LEAD)} />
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
