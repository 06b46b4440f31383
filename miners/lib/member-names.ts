import { isUtf8 } from 'node:buffer';
import { decodeAs } from '../../src/text/code-pages.js';
import { guessCodePage, WESTERN } from '../../src/text/guess-code-page.js';
import type { EncodingSource } from '../../src/text/legacy.js';

/** A name in an archive that does not say how it is encoded. */
export const decodeName = (name: Buffer, { encoding }: EncodingSource): string =>
  isUtf8(name) ? name.toString() : decodeAs(name, guessCodePage(name, encoding) ?? WESTERN);

/** macOS packs each file's extended attributes as a second member. */
export const isMacResource = (name: string): boolean => /^__MACOSX\/|(?:^|\/)\._[^/]*$/.test(name);
