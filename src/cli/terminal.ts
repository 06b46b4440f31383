/** Writing for people and for pipes. */
import { once } from 'node:events';
import { pathToBytes } from '../fs/paths.js';
import { isOutputClosed } from './closed-pipe.js';

/** Control codes, the marks that reorder text, line separators, and bytes that are not UTF-8. */
const UNSAFE = /[\p{Cc}\u202a-\u202e\u2066-\u2069\u2028\u2029\p{Cs}]/gu;
const NAMED: Partial<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

const hex = (code: number, digits: number): string => code.toString(16).padStart(digits, '0');

/** Users' text in a form that cannot steer a terminal. */
export function printable(text: string): string {
  return text.replace(UNSAFE, (char) => {
    const code = char.charCodeAt(0);
    const isByte = code < 0x80 || (code >= 0xdc80 && code <= 0xdcff);
    return NAMED[char] ?? (isByte ? `\\x${hex(code & 0xff, 2)}` : `\\u${hex(code, 4)}`);
  });
}

/** JSON text with the same meaning, in which nothing can steer a terminal. */
export function printableJson(json: string): string {
  return json.replace(UNSAFE, (char) =>
    char === '\n' ? char : `\\u${hex(char.charCodeAt(0), 4)}`,
  );
}

/** Writes to stdout, and waits while a slow reader catches up. Paths keep their exact bytes. */
export async function print(text: string): Promise<void> {
  const data = text.isWellFormed() ? text : pathToBytes(text);
  if (isOutputClosed() || process.stdout.write(data)) return;
  await once(process.stdout, 'drain').catch((error: unknown) => {
    if (!isOutputClosed()) throw error;
  });
}

export function printJson(value: unknown): Promise<void> {
  return print(`${printableJson(JSON.stringify(value))}\n`);
}

/** Prints lines for people; each is made printable. */
export function printLines(lines: readonly string[]): Promise<void> {
  return print(lines.map((line) => `${printable(line)}\n`).join(''));
}

/** Prints a path on a line: escaped on a terminal, exact in a pipe. */
export function printPath(path: string): Promise<void> {
  return print(`${process.stdout.isTTY ? printable(path) : path}\n`);
}

/** One line on stderr. */
export function warn(message: string): void {
  process.stderr.write(`metamine: ${printable(message)}\n`);
}

/** `12,000`, without the cost of loading Intl. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** `1 file`, `12,000 files`. */
export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** `512 B`, `1.5 MB`. */
export function sized(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(bytes || 1) / 10), 4);
  return power === 0 ? `${bytes} B` : `${(bytes / 1024 ** power).toFixed(1)} ${'KMGT'[power - 1]}B`;
}
