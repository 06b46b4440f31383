export type Span = readonly [start: number, end: number];

/** Cuts a text at its marks, which may overlap, come in any order, or reach past its end. */
export function piecesOf(
  text: string,
  marks: readonly Span[],
): { text: string; isMarked: boolean }[] {
  const pieces = [];
  let at = 0;
  for (const [start, end] of marks.toSorted((a, b) => a[0] - b[0])) {
    if (end <= at) continue;
    pieces.push({ text: text.slice(at, Math.max(at, start)), isMarked: false });
    pieces.push({ text: text.slice(Math.max(at, start), end), isMarked: true });
    at = end;
  }
  pieces.push({ text: text.slice(at), isMarked: false });
  return pieces.filter((piece) => piece.text);
}
