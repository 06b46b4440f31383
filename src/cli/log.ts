/** The daemon's log on stderr: plain lines for the journal and for a terminal, else pino's JSON. */
import { fstatSync, writeSync } from 'node:fs';
import { pino } from 'pino';
import type { Logger } from '../daemon/logger.js';
import { guardStderr } from '../fs/native-stderr.js';
import { printable, printableJson } from './terminal.js';

/** From pino's levels to syslog's, which the journal reads from a leading `<N>`. */
const SYSLOG: Partial<Record<number, number>> = { 30: 6, 40: 4, 50: 3 };
const LABELS: Partial<Record<number, string>> = { 40: 'warning: ', 50: 'error: ' };

/** A service's children inherit JOURNAL_STREAM, so it counts only if it names our own stream. */
export function isJournal(fd: number): boolean {
  const { dev, ino } = fstatSync(fd);
  return process.env.JOURNAL_STREAM === `${dev}:${ino}`;
}

function plainLine(json: string, journal: boolean): string {
  const { level, time, msg, ...details } = JSON.parse(json) as {
    level: number;
    time: string;
    msg: string;
  };
  const facts = Object.entries(details).map(
    ([key, value]) => `${key}=${typeof value === 'string' ? value : JSON.stringify(value)}`,
  );
  const lead = journal
    ? `<${SYSLOG[level] ?? 6}>`
    : `${new Date(time).toTimeString().slice(0, 8)} ${LABELS[level] ?? ''}`;
  return `${lead}${printable(facts.length > 0 ? `${msg} (${facts.join(', ')})` : msg)}\n`;
}

/** Writes whole lines to a file. On a full disk lines are lost, but one that was begun is finished first. */
function fileWriter(): (line: string) => void {
  let rest = Buffer.alloc(0);
  const writeRest = (): void => {
    while (rest.length > 0) rest = rest.subarray(writeSync(2, rest));
  };
  return (line) => {
    writeRest();
    rest = Buffer.from(line);
    writeRest();
  };
}

export function createLog(): Logger {
  const journal = isJournal(2);
  const isPlain = journal || process.stderr.isTTY;
  const writeLine = fstatSync(2).isFile()
    ? fileWriter()
    : process.stderr.write.bind(process.stderr);
  // A log that cannot be written, as on a full disk, must not end the daemon.
  process.stderr.on('error', () => undefined);
  const write = (json: string): void => {
    try {
      writeLine(isPlain ? plainLine(json, journal) : printableJson(json));
    } catch {
      // There is nowhere left to say it.
    }
  };
  guardStderr();
  return pino({ base: null, timestamp: pino.stdTimeFunctions.isoTime }, { write });
}
