import type { VNode } from 'preact';
import type { Hit } from '../../browse/answers.js';
import { titleOf } from '../format/files.js';
import { Marked } from '../widgets/marked.js';

/** A match in the title is marked there, and not shown again below it. */
export const snippetOf = ({ snippet, record }: Hit): string | undefined =>
  snippet === titleOf(record) ? undefined : snippet;

export function HitTitle({ hit }: { hit: Hit }): VNode {
  return (
    <span class="hit-title">
      <Marked text={titleOf(hit.record)} marks={snippetOf(hit) ? [] : hit.marks} />
    </span>
  );
}
