/** Numbers as keys and values. Big-endian, so that bytes sort as the numbers do. */

export function idKey(id: number): Buffer {
  const key = Buffer.allocUnsafe(4);
  key.writeUInt32BE(id);
  return key;
}

export function sequenceKey(sequence: number): Buffer {
  const key = Buffer.allocUnsafe(6);
  key.writeUIntBE(sequence, 0, 6);
  return key;
}

export const sequenceOf = (key: Buffer): number => key.readUIntBE(0, 6);

export function packNumbers(numbers: readonly number[]): Buffer {
  const bytes = Buffer.allocUnsafe(numbers.length * 8);
  numbers.forEach((number, at) => bytes.writeDoubleBE(number, at * 8));
  return bytes;
}

export const numberAt = (bytes: Buffer, at: number): number => bytes.readDoubleBE(at * 8);
