/** The links between the parts of an OOXML package. */
import { posix } from 'node:path';
import type { Package } from './package.js';

export interface Relationship {
  id: string;
  /** The last word of its type, which is the same in the strict and the transitional form. */
  kind: string;
  part: string;
}

/** The links from `part` to others in the package. Those of the package itself have the name `''`. */
export async function relationshipsOf(source: Package, part: string): Promise<Relationship[]> {
  const list = posix.join(posix.dirname(part), '_rels', `${posix.basename(part)}.rels`);
  return (await source.elements(list, 'Relationship'))
    .filter(({ TargetMode }) => TargetMode !== 'External')
    .map(({ Id = '', Type = '', Target = '' }) => ({
      id: Id,
      kind: posix.basename(Type),
      part: source.resolve(part, Target),
    }));
}
