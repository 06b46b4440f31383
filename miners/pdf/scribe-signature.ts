import type { Bytes } from '../lib/binary/bytes.js';

const STEP = 2 ** 20;
const OVERLAP = 64;

/** A signature names the bytes that it covers, and so cannot lie in a compressed stream. */
export function isSigned(file: Bytes): boolean {
  for (let at = 0; at < file.size; at += STEP) {
    const text = file.read(at, STEP + OVERLAP).toString('latin1');
    if (/\/ByteRange\s*\[\s*\d/.test(text)) return true;
  }
  return false;
}
