/** Finds what is being typed in a query that need not be whole. */

export interface Caret {
  /** The condition around the caret, without a `-` or brackets. */
  start: number;
  end: number;
  /** What it names, if the caret is past the operator. */
  field?: { name: string; operator: string };
  /** The word or the value up to the caret, without quotes. */
  typed: string;
  /** Where the word ends, or the name with its operator. */
  wordEnd: number;
}

/** A quote may be open yet. */
const CONDITION = /(?:"(?:[^"\\]|\\[^]?)*"?|[^\s()"])+/g;

/** A raw key may hold colons, so there only `=` or the last colon is the operator. */
const NAMED = /^([^:=<>!"]+(?:::[^=<>!"]+)?)(:|[<>!]=|[=<>])/;

const unquoted = (text: string): string =>
  text.replace(/"((?:[^"\\]|\\[^]?)*)"?/g, (_, inside: string) =>
    inside.replace(/\\(["\\])/g, '$1'),
  );

export function caretIn(q: string, at: number): Caret {
  const found = [...q.matchAll(CONDITION)].find(
    ({ index, 0: text }) => index <= at && at <= index + text.length,
  );
  if (!found) return { start: at, end: at, wordEnd: at, typed: '' };
  const start = Math.min(at, found.index + found[0].search(/[^-]|$/));
  const isOpen = (found[0].replace(/\\[^]/g, '').match(/"/g)?.length ?? 0) % 2 === 1;
  // An open quote runs to the end of the query, and the conditions after it are not meant.
  const end = isOpen ? at + q.slice(at).search(/[\s)]|$/) : found.index + found[0].length;
  const [head = '', name = '', operator = ''] = NAMED.exec(q.slice(start, end)) ?? [];
  if (!head || at < start + head.length)
    return {
      start,
      end,
      wordEnd: head ? start + head.length : end,
      typed: unquoted(q.slice(start, at)),
    };
  const typed = unquoted(q.slice(start + head.length, at));
  return { start, end, wordEnd: end, field: { name, operator }, typed };
}
