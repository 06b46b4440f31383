import { MetamineError } from '../../model/errors.js';
import { widthOf } from '../../text/width.js';

/** Where something stands in the text of a query. */
export interface Span {
  text: string;
  start: number;
  end: number;
}

/** @internal A fault in a query, for a search box that marks the place itself. */
export class QueryFault extends MetamineError {
  /** The message without the place. */
  readonly reason: string;
  readonly span: Pick<Span, 'start' | 'end'>;

  constructor(message: string, reason: string, span: QueryFault['span']) {
    super('QUERY', message);
    this.reason = reason;
    this.span = span;
  }
}

const CONTEXT = 36;

/** Throws the message, followed by a line of the query and a line that marks the fault. */
export function refuse({ text, start, end }: Span, message: string): never {
  const line = text.replace(/\p{Cc}/gu, ' ');
  const stop = Math.min(end, start + CONTEXT);
  const before = (start > CONTEXT ? '…' : '') + line.slice(Math.max(0, start - CONTEXT), start);
  const after = line.slice(start, stop + CONTEXT) + (line.length > stop + CONTEXT ? '…' : '');
  const mark = '^'.repeat(Math.max(1, widthOf(line.slice(start, stop))));
  const lines = [
    `${message.replace(/\n/g, ' ')} (at character ${start + 1})`,
    `  ${before}${after}`,
    `  ${' '.repeat(widthOf(before))}${mark}`,
  ];
  throw new QueryFault(lines.join('\n'), message, { start, end });
}

/** For code that does not know where it is in the query. Its caller adds the place. */
export function reject(message: string): never {
  throw new MetamineError('BAD_INPUT', message);
}
