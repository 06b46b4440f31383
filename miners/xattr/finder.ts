/** What the Finder of a Mac keeps in extended attributes, as property lists. */
import { createRequire } from 'node:module';
import type * as Bplist from 'bplist-parser';
import { resolveReferences } from '../lib/xml/text.js';

/**
 * rsync and netatalk put `user.` before the Mac's name. Samba keeps it as a stream, in which the
 * colon may be a private character.
 */
const MAC_NAME =
  /^user\.(?:DosStream\.)?com\.apple\.metadata[:\uf022](_kMDItemUserTags|kMDItemFinderComment|kMDItemWhereFroms)(?::\$DATA)?$/;

/** The name as `names.ts` has it, if this is an attribute of the Finder. */
export function finderNameOf(name: string): string | undefined {
  const key = MAC_NAME.exec(name)?.[1];
  return key && `user.com.apple.metadata:${key}`;
}

function parseBinary(bytes: Buffer): unknown[] | undefined {
  const { parseBuffer } = createRequire(import.meta.url)('bplist-parser') as typeof Bplist;
  // The last 32 bytes start with six zeros and a size that is not zero. Samba adds a zero byte.
  const isPadded = bytes.at(-27) !== 0;
  try {
    return parseBuffer<unknown>(isPadded ? bytes.subarray(0, -1) : bytes).flat();
  } catch {
    return undefined;
  }
}

/** The texts of a property list, binary or XML, unless it is damaged. A tag may end in the number of its colour. */
export function finderTexts(bytes: Buffer): string[] | undefined {
  const text = bytes.toString();
  const items = text.startsWith('bplist')
    ? parseBinary(bytes)
    : text.includes('<plist')
      ? Array.from(text.matchAll(/<string>([^<]*)</g), ([, item = '']) => resolveReferences(item))
      : [text];
  return items
    ?.filter((item) => typeof item === 'string')
    .map((item) => item.replace(/\n\d$/, '').normalize());
}
