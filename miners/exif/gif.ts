import { exactly, expectSignature, terminatedText } from '../lib/binary/bytes.js';
import type { Bytes } from '../lib/binary/bytes.js';
import type { Findings } from './findings.js';

const Block = { extension: 0x21, image: 0x2c, comment: 0xfe, application: 0xff } as const;
const XMP_LABEL = '\x0bXMP DataXMP';

/** A frame can be passed only by reading it. Most writers put metadata first, so the walk has an end. */
const MAX_FRAME_OFFSET = 16 * 2 ** 20;
const MAX_BLOCKS = 2000;

const paletteSize = (flags: number): number => (flags & 0x80 ? 3 << ((flags & 7) + 1) : 0);

/** The end of a chain of parts that each start with their length, or else a place past `limit`. */
function endOfChain(bytes: Bytes, start: number, limit: number): number {
  let at = start;
  while (at <= limit) {
    exactly(bytes, at, 1, 'the file');
    const window = bytes.read(at, 16_384);
    let step = 0;
    for (let length; (length = window[step]) !== undefined; step += length + 1) {
      if (length === 0) return at + step + 1;
    }
    at += step;
  }
  return at;
}

function addExtension(label: number | undefined, chain: Buffer, found: Findings): void {
  if (label === Block.comment) {
    const parts = [];
    for (let at = 0, length; (length = chain[at]); at += length + 1) {
      parts.push(chain.subarray(at + 1, at + 1 + length));
    }
    found.addText('Comment', terminatedText(Buffer.concat(parts)));
  } else if (chain.toString('latin1', 0, XMP_LABEL.length) === XMP_LABEL) {
    // The packet is not cut into parts: a trailer of 258 bytes leads any reader to the chain's end.
    const trailer = chain.lastIndexOf('\x01\xff\xfe', undefined, 'latin1');
    found.xmp.push(chain.subarray(XMP_LABEL.length, trailer));
  }
}

export function walkGif(bytes: Bytes, found: Findings): void {
  expectSignature(bytes, /^GIF8/, 'GIF');
  const screen = exactly(bytes, 6, 7, 'the header');
  found.size = { width: screen.readUInt16LE(0), height: screen.readUInt16LE(2) };
  let at = 13 + paletteSize(screen.readUInt8(4));
  for (let blocks = 0; at !== bytes.size && blocks < MAX_BLOCKS; blocks++) {
    exactly(bytes, at, 1, 'the file');
    const [kind, label] = bytes.read(at, 2);
    if (kind === Block.image) {
      const flags = exactly(bytes, at + 9, 1, 'the file').readUInt8(0);
      at = endOfChain(bytes, at + 11 + paletteSize(flags), MAX_FRAME_OFFSET);
      if (at > MAX_FRAME_OFFSET) return;
    } else if (kind === Block.extension) {
      const start = at + 2;
      at = endOfChain(bytes, start, start + found.allowance);
      found.spend(at - start);
      if (label === Block.comment || label === Block.application) {
        addExtension(label, bytes.read(start, at - start), found);
      }
    } else return;
  }
}
