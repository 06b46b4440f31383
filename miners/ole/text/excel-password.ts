/**
 * Excel encrypts a workbook that is only guarded against changes, with a fixed password that every
 * reader tries first [MS-XLS 2.2.10, MS-OFFCRYPTO 2.3.5 and 2.3.6].
 */
import { createHash } from 'node:crypto';
import { rc4 } from '../../lib/binary/rc4.js';

/** Takes bytes and their place in the stream. */
export type Decrypt = (data: Buffer, offset: number) => Buffer;

interface Cipher {
  keyOf(block: number): Buffer;
  hash: 'md5' | 'sha1';
  /** Sixteen bytes and their hash, encrypted. */
  check: Buffer;
}

const PASSWORD = Buffer.from('VelvetSweatshop', 'utf16le');
const RC4 = 1;
/** Each block of the stream has its own key. */
const BLOCK = 1024;

const digest = (hash: string, ...parts: Buffer[]): Buffer =>
  createHash(hash).update(Buffer.concat(parts)).digest();

function blockDigest(hash: string, base: Buffer, block: number): Buffer {
  const number = Buffer.alloc(4);
  number.writeUInt32LE(block);
  return digest(hash, base, number);
}

function cipherOfExcel97(settings: Buffer): Cipher {
  const salted = Buffer.concat([digest('md5', PASSWORD).subarray(0, 5), settings.subarray(6, 22)]);
  const base = digest('md5', Buffer.alloc(16 * salted.length, salted)).subarray(0, 5);
  return {
    keyOf: (block) => blockDigest('md5', base, block),
    hash: 'md5',
    check: settings.subarray(22, 54),
  };
}

function cipherOfCryptoApi(settings: Buffer): Cipher {
  const keySize = (settings.readUInt32LE(30) || 40) / 8;
  // After the header: the salt and the check's hash, each behind its size, and its bytes between them.
  const rest = settings.subarray(14 + settings.readUInt32LE(10));
  const base = digest('sha1', rest.subarray(4, 20), PASSWORD);
  const keyOf = (block: number): Buffer => {
    const key = blockDigest('sha1', base, block).subarray(0, keySize);
    // A key of 40 bits is filled up with zeros.
    return keySize === 5 ? Buffer.concat([key], 16) : key;
  };
  return {
    keyOf,
    hash: 'sha1',
    check: Buffer.concat([rest.subarray(20, 36), rest.subarray(40, 60)]),
  };
}

/** `settings` is the record that starts the encryption. Undefined if another password is needed. */
export function defaultDecryption(settings: Buffer): Decrypt | undefined {
  if (settings.length < 54 || settings.readUInt16LE(0) !== RC4) return undefined;
  const cipher =
    settings.readUInt16LE(2) === 1 ? cipherOfExcel97(settings) : cipherOfCryptoApi(settings);
  const check = rc4(cipher.keyOf(0), cipher.check);
  if (!digest(cipher.hash, check.subarray(0, 16)).equals(check.subarray(16))) return undefined;
  let current: { block: number; mask: Buffer } | undefined;
  function maskAt(offset: number): number {
    const block = Math.floor(offset / BLOCK);
    if (current?.block !== block)
      current = { block, mask: rc4(cipher.keyOf(block), Buffer.alloc(BLOCK)) };
    return current.mask[offset % BLOCK] ?? 0;
  }
  return (data, offset) => Buffer.from(data.map((byte, at) => byte ^ maskAt(offset + at)));
}
