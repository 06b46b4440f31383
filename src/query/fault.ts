import { MetamineError } from '../model/errors.js';

/** Where something stands in the text of a query. */
export interface Span {
  text: string;
  start: number;
  end: number;
}

const CONTEXT = 36;

/** Terminals give two columns to East Asian characters and emoji, and none to combining marks. */
function columnsOf(text: string): number {
  return text.replace(/\p{M}/gu, '').replace(/[\u2e80-\ud7a3\uff01-\uff60]/g, '..').length;
}

/** Throws the message, followed by a line of the query and a line that marks the fault. */
export function refuse({ text, start, end }: Span, message: string): never {
  const line = text.replace(/\p{Cc}/gu, ' ');
  const stop = Math.min(end, start + CONTEXT);
  const before = (start > CONTEXT ? '…' : '') + line.slice(Math.max(0, start - CONTEXT), start);
  const after = line.slice(start, stop + CONTEXT) + (line.length > stop + CONTEXT ? '…' : '');
  const mark = '^'.repeat(Math.max(1, columnsOf(line.slice(start, stop))));
  const lines = [
    `${message.replace(/\n/g, ' ')} (at character ${start + 1})`,
    `  ${before}${after}`,
    `  ${' '.repeat(columnsOf(before))}${mark}`,
  ];
  throw new MetamineError('QUERY', lines.join('\n'));
}
