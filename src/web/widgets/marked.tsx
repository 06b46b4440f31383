import type { VNode } from 'preact';
import { piecesOf } from '../format/marks.js';
import type { Span } from '../format/marks.js';

export function Marked({ text, marks = [] }: { text: string; marks?: readonly Span[] }): VNode {
  const pieces = piecesOf(text, marks);
  return <>{pieces.map((piece) => (piece.isMarked ? <mark>{piece.text}</mark> : piece.text))}</>;
}
