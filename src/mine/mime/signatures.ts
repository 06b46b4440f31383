import { BUILT_IN_MINERS } from '../../config/registry/built-ins.js';
import type { RefineType, Signature } from '../../model/built-in.js';
import { MetamineError } from '../../model/errors.js';

/** The formats that no built-in miner reads. */
/* eslint-disable no-control-regex -- signatures are bytes */
const OTHER_SIGNATURES: Signature[] = [
  [/^PK\x03\x04/, 'application/zip'],
  [/^\x1f\x8b\x08/, 'application/gzip'],
];
/* eslint-enable no-control-regex */

const MINERS = [...BUILT_IN_MINERS.values()];
const BINARY = MINERS.flatMap(({ signatures = [] }) => signatures).concat(OTHER_SIGNATURES);
const TEXT = MINERS.flatMap(({ textSignatures = [] }) => textSignatures);

export const SIGNATURE_PATTERNS = [...BINARY, ...TEXT].map(([pattern]) => pattern.source);

const firstMatchOf =
  (signatures: readonly Signature[]): RefineType =>
  (file, named) => {
    if (file.head.length < 4) return undefined;
    const start = file.head.toString('latin1', 0, 48);
    for (const [pattern, type] of signatures) {
      if (!pattern.test(start)) continue;
      try {
        const found = typeof type === 'function' ? type(file, named) : type;
        if (found) return found;
      } catch (error) {
        // A container that is too damaged to tell goes by its name, and its miner reports the damage.
        if (!(error instanceof MetamineError)) throw error;
      }
    }
    return undefined;
  };

/** The type of a binary format, from its first bytes. */
export const mimeOfSignature = firstMatchOf(BINARY);

export const mimeOfTextSignature = firstMatchOf(TEXT);
