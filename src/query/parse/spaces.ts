/** The spaces that do not end a condition, as in `size > 10 MB`. */

const SIGN = String.raw`(?::?(?:[<>]=?|!=|==?|=[<>]|<>)|:)`;
const NAME = String.raw`[^:=<>]+(?:::[^=<>]+?)?`;

/** A keyword, a bracket or another condition is not a value. */
const VALUE = String.raw`(?!(?:AND|OR|NOT)(?!\S)|[()]|-?[A-Za-z_]+[:=<>](?!//))\S`;

/** What a condition holds so far, and the gap that it then goes on after. */
const GAPS: [soFar: RegExp, gap: RegExp][] = [
  [new RegExp(`^${NAME}(?<![:!])$`), /\s+(?=[<>=]|!=|:(?![:()]))/y],
  [new RegExp(`^${NAME}${SIGN}$`), new RegExp(String.raw`\s+(?=${VALUE})`, 'y')],
  [/^[^:=<>]+:$/, /\s+(?=[<>])/y],
  [/^[^:=]+[:=]/, /\s+(?=\.\.\s+\S)/y],
  [/^[^:=]+[:=]/, /(?<=\s\.\.)\s+(?=\S)/y],
  [/^(?:ext|type|mime|near)[:!=].*,$/i, new RegExp(String.raw`\s+(?=${VALUE})`, 'y')],
  [/[:=<>](?:c\.|ca\.?|circa)$/i, /\s+(?=\d{4})/y],
  [/^size\W.*\d$/i, /\s+(?=(?:[kmgt]i?)?b(?![^\s)]))/iy],
  [/^(?:duration|exposure)\W.*\d$/i, /\s+(?=(?:s|sec|min|h)(?![^\s)]))/iy],
  [/^focal_length\W.*\d$/i, /\s+(?=mm(?![^\s)]))/iy],
];

/** Where the condition goes on, if the spaces at `at` lie inside it. */
export function afterGap(text: string, at: number, soFar: string): number | undefined {
  for (const [held, gap] of GAPS) {
    gap.lastIndex = at;
    if (gap.test(text) && held.test(soFar)) return gap.lastIndex;
  }
  return undefined;
}
