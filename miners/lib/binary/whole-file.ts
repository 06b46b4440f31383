import { readInto } from '../../../src/fs/small-file.js';
import { MetamineError } from '../../../src/model/errors.js';
import type { Limits } from '../../../src/model/limits.js';
import type { MinedFile } from '../../../src/model/miner.js';

/** For a decoder that takes no ranges. It is left half of the memory that a file may cost. */
export function wholeFile(file: MinedFile, limits: Limits): Buffer {
  if (file.size > limits.memory / 2)
    throw new MetamineError('LIMIT', `${file.size} bytes are too many to decode (limits.memory)`);
  return readInto(file.fd, Buffer.allocUnsafe(file.size), 0);
}
