/** Cuts the text of a query into keywords, brackets and conditions. */
import { MetamineError } from '../../model/errors.js';
import { refuse } from './fault.js';
import type { Span } from './fault.js';
import { afterGap } from './spaces.js';

const LONGEST_QUERY = 8192;

export type Operator = ':' | '=' | '!=' | '<' | '<=' | '>' | '>=';

/** One way to read a condition. A bare word has no name. */
export interface Reading {
  name?: string;
  operator: Operator;
  value: string;
  /** The value ended in a `*` outside quotes, which is not part of `value`. */
  prefix: boolean;
  /** `value` itself has a `*` or `?` outside quotes. */
  isPattern?: boolean;
}

export interface Condition extends Span {
  kind: 'condition';
  /** A raw key may hold colons, so there can be one reading for each place where it could end. */
  readings: [Reading, ...Reading[]];
  quoted: boolean;
  /** Words after it in the same shell argument: the shell may have removed quotes around them. */
  spill?: { words: Condition[]; isAlone: boolean };
}

export type Token = Condition | (Span & { kind: '(' | ')' | 'AND' | 'OR' | 'NOT' });

/** Stands for each quoted character, so that none is taken for syntax. */
const MASK = '_';
const OPERATOR = /:?(?:<>|[<>]=?|!=|=[<>](?=[\d.-])|==?)|:/g;
const SPELLINGS: Partial<Record<string, Operator>> = {
  '==': '=',
  '<>': '!=',
  '=>': '>=',
  '=<': '<=',
};
const MOST_READINGS = 4;
const CLOSERS: Partial<Record<string, RegExp>> = {
  '"': /((?:[^"\\]|\\[^])*)"/y,
  '“': /([^”“"]*)[”“"]/y,
  "'": /([^]*?)'(?=\*?(?:[\s)]|$))/y,
};

function readingsOf(text: string, mask: string): Condition['readings'] {
  const prefix = mask.endsWith('*');
  const end = text.length - Number(prefix);
  const readings: Reading[] = [];
  // The `?` of a URL starts its parameters.
  const isPatternFrom = (start: number): boolean =>
    (mask.includes('://') ? /\*/ : /[*?]/).test(mask.slice(start, end));
  const isRaw = /^[^:=<>]+::./.test(mask);
  OPERATOR.lastIndex = isRaw ? mask.indexOf('::') + 3 : 0;
  for (let found; readings.length < MOST_READINGS && (found = OPERATOR.exec(mask));) {
    const sign = found[0].replace(/^:(?=.)/, '');
    const operator = SPELLINGS[sign] ?? (sign as Operator);
    const [name, value] = [text.slice(0, found.index), text.slice(OPERATOR.lastIndex, end)];
    const isUrl = /^(?:https?|ftp|file)$/i.test(name) && value.startsWith('//');
    if (!name || isUrl) break;
    readings.push({ name, operator, value, prefix, isPattern: isPatternFrom(OPERATOR.lastIndex) });
    if (!isRaw || operator !== ':') break;
  }
  const [first, ...rest] = readings;
  if (first) return [first, ...rest];
  if (isRaw) return [{ name: 'has', operator: ':', value: text, prefix: false }];
  return [{ operator: ':', value: text.slice(0, end), prefix, isPattern: isPatternFrom(0) }];
}

function conditionAt(text: string, start: number): Condition {
  let [plain, mask, depth, at, quoted] = ['', '', 0, start, false];
  for (let char; (char = text.charAt(at)) && (char !== ')' || depth > 0);) {
    if (/\s/.test(char)) {
      const next = afterGap(text, at, mask);
      if (next === undefined) break;
      at = next;
      continue;
    }
    const closer = char !== "'" || /(?:^|[:=<>])$/.test(mask) ? CLOSERS[char] : undefined;
    if (closer) closer.lastIndex = at + 1;
    const inside = closer?.exec(text)?.[1]?.replace(/\\(["\\])/g, '$1');
    if (closer && inside !== undefined) {
      plain += inside;
      mask += MASK.repeat(inside.length);
      [at, quoted] = [closer.lastIndex, true];
      continue;
    }
    if (char === '"') refuse({ text, start: at, end: at + 1 }, 'this quote is never closed');
    depth += Number(char === '(') - Number(char === ')');
    plain += char;
    mask += char;
    at++;
  }
  return { kind: 'condition', text, start, end: at, quoted, readings: readingsOf(plain, mask) };
}

const isWord = (token: Token): token is Condition =>
  token.kind === 'condition' && !token.quoted && token.readings[0].name === undefined;

const textOf = ({ text, start, end }: Span): string => text.slice(start, end);

const SIGNS: Partial<Record<string, string>> = { '|': 'OR', '||': 'OR', '&&': 'AND' };

/** What stands between words in `Tom & Jerry` or `Artist - Title`. No text has it for a word. */
const isPunctuation = (token: Token): boolean =>
  isWord(token) && /^[-–—&/,;·•]$/.test(textOf(token));

/** In lower case a keyword may be a word, as in `do not disturb`; its neighbours decide. */
function asKeyword(token: Token, at: number, tokens: Token[]): Token {
  const kind = isWord(token) && (SIGNS[textOf(token)] ?? textOf(token).toUpperCase());
  const [before, after] = [tokens[at - 1]?.kind, tokens[at + 1]];
  if (!after || (after.kind !== 'condition' && after.kind !== '(' && after.kind !== 'NOT')) {
    return token;
  }
  const joins = (kind === 'OR' || kind === 'AND') && (before === 'condition' || before === ')');
  return joins || (kind === 'NOT' && !isWord(after)) ? { ...token, kind } : token;
}

/** Notes the words that follow `name:value` in an argument that holds nothing else. */
function gatherSpills(tokens: Token[], args: readonly string[]): Token[] {
  let end = -1;
  return args.flatMap((arg) => {
    const start = end + 1;
    end = start + arg.length;
    const own = tokens.filter((token) => token.start >= start && token.start <= end);
    const signs = own[0]?.kind === 'NOT' && arg.startsWith('-') ? own.slice(0, 1) : [];
    const [first, ...words] = own.slice(signs.length);
    if (first?.kind !== 'condition' || first.quoted || !first.readings[0].name) return own;
    if (words.length === 0 || !words.every(isWord)) return own;
    return [...signs, { ...first, spill: { words, isAlone: args.length === 1 } }];
  });
}

/** A list is taken for shell arguments, which together are one query. */
export function tokensOf(query: string | readonly string[]): Token[] {
  const text = typeof query === 'string' ? query : query.join(' ');
  if (text.length > LONGEST_QUERY) {
    const message = `the query is too long: ${text.length} characters, and the limit is ${LONGEST_QUERY}`;
    throw new MetamineError('QUERY', message);
  }
  const tokens: Token[] = [];
  const next = /\s*(?:([()]|(?:AND|OR|NOT)(?![^\s()])|-(?=[^\s)]))|(?=\S))/y;
  for (let found; (found = next.exec(text));) {
    const [sign, end] = [found[1], next.lastIndex];
    const kind = (sign === '-' ? 'NOT' : sign) as Exclude<Token['kind'], 'condition'>;
    const token = sign ? { kind, text, start: end - sign.length, end } : conditionAt(text, end);
    tokens.push(token);
    next.lastIndex = token.end;
  }
  const read = tokens.map(asKeyword);
  const all = typeof query === 'string' ? read : gatherSpills(read, query);
  return all.filter((token, at) => !isPunctuation(token) || all[at - 1]?.kind !== 'condition');
}
