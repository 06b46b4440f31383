export const BLOCK = 512;

/** Octal digits; or, after a first byte of 0x80, the binary number that GNU tar writes from 8 GB on. */
export function numberIn(field: Buffer): number {
  if (field[0] === 0x80) return field.subarray(1).reduce((sum, byte) => sum * 256 + byte, 0);
  return parseInt(field.toString('latin1').replaceAll('\0', ' '), 8) || 0;
}

/** Old archives have no magic word, so the checksum tells. Some programs added signed bytes. */
export function isTarHeader(block: Buffer): boolean {
  if (block.length < BLOCK) return false;
  let [sum, high] = [8 * 0x20, 0];
  for (let at = 0; at < BLOCK; at = at === 147 ? 156 : at + 1) {
    sum += block[at] ?? 0;
    high += (block[at] ?? 0) >> 7;
  }
  const stated = numberIn(block.subarray(148, 156));
  return stated > 0 && (stated === sum || stated === sum - 256 * high);
}
