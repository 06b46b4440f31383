/** The brands in the `ftyp` box that starts an ISO media file, four letters each. */
export const brandsOf = (head: Buffer): string =>
  head.toString('latin1', 8, Math.min(head.readUInt32BE(0), 256));
