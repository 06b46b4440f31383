import { MetamineError } from '../../src/model/errors.js';
import type { MinedFile } from '../../src/model/miner.js';

/** A box of the ISO base media format. `start` and `size` are those of its content. */
export interface Box {
  type: string;
  start: number;
  size: number;
}

/** The boxes of a file, or those inside a range of it. Only their headers are read. */
export function* boxesOf(
  file: Pick<MinedFile, 'size' | 'read'>,
  within: Omit<Box, 'type'> = { start: 0, size: file.size },
): Generator<Box, void> {
  const end = within.start + within.size;
  for (let at = within.start; at + 8 <= end;) {
    const header = file.read(at, 16);
    const type = header.toString('latin1', 4, 8);
    const written = header.readUInt32BE(0);
    // A length of 1 says that a 64-bit one follows; 0, that the box runs to the end.
    const isLarge = written === 1 && header.length === 16;
    const length = isLarge ? Number(header.readBigUInt64BE(8)) : written || end - at;
    const headerSize = isLarge ? 16 : 8;
    if (length < headerSize || at + length > end) {
      throw new MetamineError(
        'BAD_INPUT',
        `truncated or damaged: the box at byte ${at} is cut short`,
      );
    }
    yield { type, start: at + headerSize, size: length - headerSize };
    at += length;
  }
}
