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

export const causeOfAbsence = ({ path, cause }: OutOfReach): string => `${path} ${CAUSES[cause]}`;

/** What to do if the change was meant. Undefined where the folder can only come back. */
export function remedyOfAbsence(
  { path, cause }: OutOfReach,
  location: IndexOptions,
): string | undefined {
  const [metamine, folder] = [commandOf(location), quoted(path)];
  const forget = `${metamine} forget ${folder}`;
  if (cause === 'missing')
    return `If it is gone for good, run: ${forget}; if it has moved, add: --moved-to FOLDER`;
  if (cause === 'empty' || cause === 'unmounted')
    return `To accept what lies there now, run: ${forget} && ${metamine} scan ${folder}`;
  return undefined;
}

export function describeAbsence(place: OutOfReach, location: IndexOptions): string {
  const [fact, remedy] = [causeOfAbsence(place), remedyOfAbsence(place, location)];
  if (place.cause === 'denied') return fact;
  return `${fact}; its records are kept${remedy ? `. ${remedy}` : ' until it is back'}`;
}
