import type { Stats } from 'node:fs';
import { stat } from 'node:fs/promises';
import { osPath } from '../fs/paths.js';
import { codeOf, isMissing } from '../model/errors.js';
import { faultAt } from './result.js';

/** What a path leads to, if anything. */
export function follow(path: string): Promise<Stats | undefined> {
  return stat(osPath(path)).catch((error: unknown) => {
    if (isMissing(error) || codeOf(error) === 'ELOOP') return undefined;
    throw faultAt(path, error);
  });
}
