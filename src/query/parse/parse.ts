import { EVERYTHING } from '../tree.js';
import type { Query } from '../tree.js';
import { joined, queryOf } from './conditions.js';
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

/** `NOT` binds most tightly, then `AND`, which a space also means, then `OR`. */
export function parseQuery(query: QueryText, context: QueryContext): Query {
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
    return take(')') ? inner : refuse(token, 'this bracket is never closed');
  }

  function sequence(depth: number, after: Token): Query {
    const parts = [operand(depth, after)];
    for (let next; (next = tokens.at(-1)) && next.kind !== 'OR' && next.kind !== ')';) {
      parts.push(operand(depth, take('AND') ?? next));
    }
    return joined('and', parts);
  }

  function alternatives(depth: number, after: Token): Query {
    const parts = [sequence(depth, after)];
    for (let or; (or = take('OR'));) parts.push(sequence(depth, or));
    return joined('or', parts);
  }

  const first = tokens.at(-1);
  const tree = first ? alternatives(0, first) : EVERYTHING;
  const extra = tokens.pop();
  return extra ? refuse(extra, 'this bracket closes nothing') : tree;
}
