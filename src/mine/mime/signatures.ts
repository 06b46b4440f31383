import { BUILT_IN_MINERS } from '../../config/registry/built-ins.js';
import type { RefineType, Signature } from '../../model/built-in.js';

/** The formats that no built-in miner reads. */
/* eslint-disable no-control-regex -- signatures are bytes */
const OTHER_SIGNATURES: Signature[] = [
  [/^PK\x03\x04/, 'application/zip'],
  [/^8BPS\0/, 'image/vnd.adobe.photoshop'],
  [/^\x1f\x8b\x08/, 'application/gzip'],
];
/* eslint-enable no-control-regex */

const SIGNATURES = [...BUILT_IN_MINERS.values()]
  .flatMap(({ signatures = [] }) => signatures)
  .concat(OTHER_SIGNATURES);

/** The type of a binary format, from its first bytes. */
export const mimeOfSignature: RefineType = (file, named) => {
  if (file.head.length < 4) return undefined;
  const start = file.head.toString('latin1', 0, 48);
  for (const [pattern, type] of SIGNATURES) {
    if (!pattern.test(start)) continue;
    const found = typeof type === 'function' ? type(file, named) : type;
    if (found) return found;
  }
  return undefined;
};
