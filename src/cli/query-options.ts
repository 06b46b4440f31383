/** What the commands that take a query have in common. */
import type { Command } from 'commander';
import { MetamineError } from '../model/errors.js';
import { unshielded } from './negations.js';

export function withQuery(command: Command): Command {
  return command.argument(
    '[query...]',
    'words and conditions, such as: beach tags:trip date>=2019 -type:video',
    (arg: string, before: string[] = []) => [...before, unshielded(arg)],
  );
}

export const FROM = ['--from <url>', 'ask this PostgreSQL database instead of the index'] as const;

export function parseLimit(text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new MetamineError('USAGE', `--limit takes a whole number, 0 or more, not "${text}"`);
}

export const addSort = (keys: string, before?: string): string =>
  before ? `${before},${keys}` : keys;

/** Collects the names of each `--fields`. */
export function addNames(list: string, before: string[] = []): string[] {
  const names = list.split(',').flatMap((name) => name.trim() || []);
  if (names.length === 0)
    throw new MetamineError('USAGE', '--fields needs names, such as title,size');
  return [...before, ...names];
}
