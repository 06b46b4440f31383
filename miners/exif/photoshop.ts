import { exactly, latin1 } from '../lib/binary/bytes.js';
import type { Bytes } from '../lib/binary/bytes.js';
import type { Findings } from './findings.js';

const BLOCKS = new Map<number, 'iptc' | 'xmp' | 'iptcDigest'>([
  [0x0404, 'iptc'],
  [0x0424, 'xmp'],
  [0x0425, 'iptcDigest'],
]);

const SIGNATURE = /^(?:8BIM|PHUT|AgHg|DCSR|MeSa)/;
const even = (length: number): number => length + (length % 2);

export function* resourcesOf(
  bytes: Bytes,
): Generator<{ id: number; start: number; length: number }> {
  for (let at = 0; at + 12 <= bytes.size;) {
    const header = bytes.read(at, 7);
    if (!SIGNATURE.test(latin1(header))) return;
    const start = at + 6 + even(1 + header.readUInt8(6)) + 4;
    const length = exactly(bytes, start - 4, 4, 'a resource').readUInt32BE(0);
    yield { id: header.readUInt16BE(4), start, length };
    at = start + even(length);
  }
}

/** Finds the IPTC and XMP blocks among Photoshop's image resources. */
export function walkResources(bytes: Bytes, found: Findings): void {
  found.attempt('Photoshop resources', () => {
    for (const { id, start, length } of resourcesOf(bytes)) {
      const kind = BLOCKS.get(id);
      if (!kind) continue;
      found.spend(Math.min(length, bytes.size));
      found[kind].push(bytes.read(start, length));
    }
  });
}
