/** What a person is told of a folder that is out of reach. */
import type { IndexOptions } from '../config/config.js';
import type { Absence, OutOfReach } from '../crawl/absence.js';
import { quoted } from '../text/shell-quote.js';
import { commandOf } from './invocation.js';

const CAUSES: Record<Absence, string> = {
  missing: 'is missing',
  empty: 'was replaced by an empty folder',
  unmounted: 'is on a drive that is not mounted',
  silent: 'does not answer',
  denied: 'cannot be entered by this user',
  failing: 'gives an error',
};

/** The cause, and what to do if the change was meant. */
export function describeAbsence({ path, cause }: OutOfReach, location: IndexOptions): string {
  const [metamine, folder] = [commandOf(location), quoted(path)];
  const fact = `${path} ${CAUSES[cause]}`;
  const forget = `${metamine} forget ${folder}`;
  if (cause === 'denied') return fact;
  if (cause === 'missing')
    return `${fact}; its records are kept. If it is gone for good, run: ${forget}; if it has moved, add: --moved-to FOLDER`;
  if (cause === 'empty' || cause === 'unmounted')
    return `${fact}; its records are kept. To accept what lies there now, run: ${forget} && ${metamine} scan ${folder}`;
  return `${fact}; its records are kept until it is back`;
}
