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

/** Leaves at most `lead` characters before the first mark, so that it shows on a short line. */
export function nearFirstMark(
  text: string,
  marks: readonly Span[],
  lead: number,
): { text: string; marks: readonly Span[] } {
  const first = marks[0]?.[0] ?? 0;
  if (first <= lead) return { text, marks };
  const space = text.indexOf(' ', first - lead);
  const start = space >= 0 && space < first ? space + 1 : first;
  const moved = marks.map(([from, to]) => [from - start + 1, to - start + 1] as const);
  return { text: `…${text.slice(start)}`, marks: moved };
}
