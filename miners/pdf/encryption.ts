import { rc4 } from '../lib/binary/rc4.js';
import { asCount, asDictionary } from './objects.js';
import type { Dictionary, IndirectObject, Resolve, Value } from './objects.js';

type Decrypt = (data: Buffer, owner: IndirectObject) => Buffer;

export interface Cipher {
  string: Decrypt;
  stream: Decrypt;
}

/** What the standard security handler fills up a password with; so, the empty password. */
const PADDING = Buffer.from(
  '28bf4e5e4e758a4164004e56fffa01082e2e00b6d0683e802f0ca9fe6453697a',
  'hex',
);
const NOTHING = Buffer.alloc(0);

/** Few PDFs are encrypted, so the module loads on first use. */
const crypto = (): typeof import('node:crypto') => process.getBuiltinModule('node:crypto');

const digest = (algorithm: string, ...parts: Buffer[]): Buffer =>
  crypto().createHash(algorithm).update(Buffer.concat(parts)).digest();

function aesBlocks(key: Buffer, vector: Buffer, blocks: Buffer): Buffer {
  const decipher = crypto().createDecipheriv(`aes-${key.length * 8}-cbc`, key, vector);
  return decipher.setAutoPadding(false).update(blocks);
}

function aes(key: Buffer, data: Buffer): Buffer {
  if (data.length < 32) return NOTHING;
  const plain = aesBlocks(key, data.subarray(0, 16), data.subarray(16, data.length & ~15));
  const padding = plain.at(-1) ?? 0;
  return padding <= 16 ? plain.subarray(0, plain.length - padding) : plain;
}

/** The hash of the empty password in revisions 5 and 6 (ISO 32000-2, algorithm 2.B). */
function saltedHash(salt: Buffer, revision: number): Buffer {
  let hash = digest('sha256', salt);
  for (let round = 0, last = 0; revision > 5 && (round < 64 || last > round - 32); round++) {
    const mixed = crypto()
      .createCipheriv('aes-128-cbc', hash.subarray(0, 16), hash.subarray(16, 32))
      .update(Buffer.alloc(hash.length * 64, hash));
    const choice = mixed.subarray(0, 16).reduce((sum, byte) => sum + byte, 0) % 3;
    hash = digest(`sha${256 + choice * 128}`, mixed);
    last = mixed.at(-1) ?? 0;
  }
  return hash.subarray(0, 32);
}

const bytesOf = (value: Value): Buffer => (Buffer.isBuffer(value) ? value : NOTHING);

function modernKey(get: (key: string) => Value, revision: number): Buffer | undefined {
  const [user, wrapped] = [bytesOf(get('U')), bytesOf(get('UE')).subarray(0, 32)];
  const isOpen = saltedHash(user.subarray(32, 40), revision).equals(user.subarray(0, 32));
  if (!isOpen || wrapped.length < 32) return undefined;
  return aesBlocks(saltedHash(user.subarray(40, 48), revision), Buffer.alloc(16), wrapped);
}

function legacyKey(get: (key: string) => Value, revision: number, id: Buffer): Buffer | undefined {
  const version = asCount(get('V')) ?? 0;
  const bits = version >= 4 ? 128 : version <= 1 ? 40 : (asCount(get('Length')) ?? 40);
  // Some writers give the length in bytes.
  const length = Math.max(5, Math.min(16, bits < 40 ? bits : bits >> 3));
  const permissions = Buffer.alloc(4);
  const granted = get('P');
  permissions.writeInt32LE(typeof granted === 'number' ? granted | 0 : 0);
  const mark = Buffer.alloc(revision >= 4 && get('EncryptMetadata') === false ? 4 : 0, 0xff);
  const owner = bytesOf(get('O')).subarray(0, 32);
  let key = digest('md5', PADDING, owner, permissions, id, mark).subarray(0, length);
  for (let round = 0; revision >= 3 && round < 50; round++) {
    key = digest('md5', key).subarray(0, length);
  }
  let check = revision >= 3 ? digest('md5', PADDING, id) : PADDING;
  for (let round = 0; round < (revision >= 3 ? 20 : 1); round++) {
    const roundKey = key.map((byte) => byte ^ round);
    check = rc4(roundKey, check);
  }
  return check.equals(bytesOf(get('U')).subarray(0, check.length)) ? key : undefined;
}

function objectKey(key: Buffer, { number, generation }: IndirectObject, salt: string): Buffer {
  const identity = Buffer.of(number, number >> 8, number >> 16, generation, generation >> 8);
  return digest('md5', key, identity, Buffer.from(salt)).subarray(0, key.length + 5);
}

function methodOf(name: Value, key: Buffer): Decrypt {
  if (key.length === 32 && name !== null && name !== 'None') return (data) => aes(key, data);
  if (name === 'AESV2') return (data, owner) => aes(objectKey(key, owner, 'sAlT'), data);
  if (name === 'V2') return (data, owner) => rc4(objectKey(key, owner, ''), data);
  return (data) => data;
}

/** The cipher of a file that opens without a password; for any other, why it does not. */
export function openCipher(settings: Dictionary, id: Value, resolve: Resolve): Cipher | string {
  const get = (key: string): Value => resolve(settings.get(key));
  if (get('Filter') !== 'Standard') return 'the PDF is protected by a certificate or by DRM';
  const revision = asCount(get('R')) ?? 2;
  const key = revision >= 5 ? modernKey(get, revision) : legacyKey(get, revision, bytesOf(id));
  if (!key) return 'the PDF is password-protected';

  const methodFor = (use: string): Decrypt => {
    if (get('V') !== 4 && get('V') !== 5) return methodOf('V2', key);
    const name = get(use);
    const filter = typeof name === 'string' ? asDictionary(get('CF'))?.get(name) : null;
    return methodOf(resolve(asDictionary(resolve(filter))?.get('CFM')), key);
  };
  return { string: methodFor('StrF'), stream: methodFor('StmF') };
}
