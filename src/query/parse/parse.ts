import { joined } from '../tree.js';
import type { Query } from '../tree.js';
import { queryOf } from './conditions.js';
import type { QueryContext } from './conditions.js';
import { refuse } from './fault.js';
import { tokensOf } from './tokens.js';
import type { Token } from './tokens.js';

const DEEPEST_QUERY = 32;

/** One text, or shell arguments that together are one query. */
export type QueryText = string | readonly string[];

/** The names of fields and keys that a query uses. */
export function namesIn(query: QueryText): string[] {
  return tokensOf(query).flatMap((token) => {
    const { name, value = '' } = token.kind === 'condition' ? token.readings[0] : {};
    if (name === undefined || /^(?:in|near)$/i.test(name)) return [];
    return /^has$/i.test(name) ? value : name;
  });
}

/** One of the conditions that must all hold, and how it was typed. */
export interface Requirement {
  text: string;
  query: Query;
}

export function allOf(requirements: readonly Requirement[]): Query {
  const parts = requirements.map(({ query }) => query);
  return joined('and', parts);
}

export const parseQuery = (query: QueryText, context: QueryContext): Query =>
  allOf(parseRequirements(query, context));

/** `NOT` binds most tightly, then `AND`, which a space also means, then `OR`. */
export function parseRequirements(query: QueryText, context: QueryContext): Requirement[] {
  const tokens = tokensOf(query).reverse();
  const take = (kind: Token['kind']): Token | undefined =>
    tokens.at(-1)?.kind === kind ? tokens.pop() : undefined;

  function operand(depth: number, after: Token): Query {
    const token = tokens.pop();
    if (token?.kind === 'condition') return queryOf(token, context);
    if (token?.kind !== 'NOT' && token?.kind !== '(') {
      const { text, start, end, kind } = token ?? after;
      if (after === token && kind === ')') refuse(after, 'this bracket closes nothing');
      const side = token ? 'before' : 'after';
      refuse(token ?? after, `a condition is missing ${side} "${text.slice(start, end)}"`);
    }
    if (depth >= DEEPEST_QUERY) {
      refuse(token, `the query is nested too deeply: the limit is ${DEEPEST_QUERY} levels`);
    }
    if (token.kind === 'NOT') return { kind: 'not', part: operand(depth + 1, token) };
    const inner = alternatives(depth + 1, token);
    return take(')') ? allOf(inner) : refuse(token, 'this bracket is never closed');
  }

  /** Reads something, and notes the text that it took. */
  function typed(read: () => Query): Requirement {
    const { text = '', start = 0 } = tokens.at(-1) ?? {};
    const query = read();
    return { text: text.slice(start, tokens.at(-1)?.start).trim(), query };
  }

  function sequence(depth: number, after: Token): Requirement[] {
    const parts = [typed(() => operand(depth, after))];
    for (let next; (next = tokens.at(-1)) && next.kind !== 'OR' && next.kind !== ')';) {
      const before = take('AND') ?? next;
      parts.push(typed(() => operand(depth, before)));
    }
    return parts;
  }

  function alternatives(depth: number, after: Token): Requirement[] {
    const first = sequence(depth, after);
    const all = [first];
    for (let or; (or = take('OR'));) all.push(sequence(depth, or));
    if (all.length === 1) return first;
    const text = all.map((parts) => parts.map((part) => part.text).join(' ')).join(' OR ');
    return [{ text, query: joined('or', all.map(allOf)) }];
  }

  const first = tokens.at(-1);
  const parts = first ? alternatives(0, first) : [];
  const extra = tokens.pop();
  return extra ? refuse(extra, 'this bracket closes nothing') : parts;
}
