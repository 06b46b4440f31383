/** The properties of an Outlook message, recipient or attachment [MS-OXMSG]. */
import type { Decoded } from '../../src/text/legacy.js';
import { untilNul } from '../lib/binary/bytes.js';
import type { Bytes } from '../lib/binary/bytes.js';
import type { CompoundFile, Entry, Folder } from '../lib/windows/compound-file.js';
import { fileTimeDate, isStampedDate } from '../lib/windows/values.js';

const LONGEST_VALUE = 2 ** 20;
const FIRST_NAMED_ID = 0x8000;
const MOST_ITEMS = 1000;

const hex = (number: number, digits: number): string => number.toString(16).padStart(digits, '0');
const streamOf = (id: number): string => `__substg1.0_${hex(id, 4)}`;

export class Properties {
  /** Why a text may be wrong. */
  readonly faults = new Set<string>();
  readonly #file: CompoundFile;
  readonly #folder: Folder;
  readonly #decode: (bytes: Buffer) => Decoded;
  /** The values of up to eight bytes, by id. Each longer one is a stream. */
  readonly #short = new Map<number, Buffer>();

  constructor(file: CompoundFile, folder: Folder, decode: (bytes: Buffer) => Decoded) {
    this.#file = file;
    this.#folder = folder;
    this.#decode = decode;
    const table = this.#read('__properties_version1.0') ?? Buffer.alloc(0);
    for (let at = folder === file.root ? 32 : 8; at + 16 <= table.length; at += 16)
      this.#short.set(table.readUInt16LE(at + 2), table.subarray(at + 8, at + 16));
  }

  #read(name: string, folder = this.#folder, longest = LONGEST_VALUE): Buffer | undefined {
    return this.#file.stream(name, folder)?.read(0, longest);
  }

  #textIn(wideStream: string, narrowStream: string, longest = LONGEST_VALUE): string | undefined {
    const wide = this.#read(wideStream, this.#folder, longest);
    if (wide) return wide.toString('utf16le').replaceAll('\0', '').trim() || undefined;
    const narrow = this.#read(narrowStream, this.#folder, longest);
    if (!narrow) return undefined;
    const { text, fault } = this.#decode(untilNul(narrow));
    if (fault) this.faults.add(fault);
    return text.trim() || undefined;
  }

  text(id: number, longest?: number): string | undefined {
    return this.#textIn(`${streamOf(id)}001f`, `${streamOf(id)}001e`, longest);
  }

  binary(id: number): Bytes | undefined {
    return this.#file.stream(`${streamOf(id)}0102`, this.#folder);
  }

  /** A value that is a message or a document, with streams of its own. */
  folderEntry(id: number): Entry | undefined {
    return this.#folder.get(`${streamOf(id)}000d`);
  }

  /** In bytes, of a text or binary value. */
  sizeOf(id: number): number {
    const entries = ['001f', '001e', '0102'].map((type) => this.#folder.get(streamOf(id) + type));
    return entries.find(Boolean)?.size ?? 0;
  }

  number(id: number): number | undefined {
    return this.#short.get(id)?.readUInt32LE(0);
  }

  date(id: number): string | undefined {
    const bytes = this.#short.get(id);
    const date = bytes && fileTimeDate(bytes, 0);
    return isStampedDate(date) ? date : undefined;
  }

  /** A list of texts that has a name, and gets its id anew in each file. */
  namedTexts(name: string): string[] {
    const id = this.#idOf(name);
    const texts: string[] = [];
    while (id !== undefined && texts.length < MOST_ITEMS) {
      const [stream, item] = [streamOf(id), hex(texts.length, 8)];
      const text = this.#textIn(`${stream}101f-${item}`, `${stream}101e-${item}`);
      if (text === undefined) break;
      texts.push(text);
    }
    return texts;
  }

  #idOf(name: string): number | undefined {
    const entry = this.#file.root.get('__nameid_version1.0');
    const folder = entry && this.#file.folder(entry);
    const entries = folder && this.#read('__substg1.0_00030102', folder);
    const names = folder && this.#read('__substg1.0_00040102', folder);
    if (!entries || !names) return undefined;
    for (let at = 0; at + 8 <= entries.length; at += 8) {
      const start = entries.readUInt32LE(at) + 4;
      const hasName = entries.readUInt8(at + 4) & 1 && start <= names.length;
      if (!hasName || names.readUInt32LE(start - 4) !== name.length * 2) continue;
      if (names.toString('utf16le', start, start + name.length * 2) === name)
        return FIRST_NAMED_ID + entries.readUInt16LE(at + 6);
    }
    return undefined;
  }

  /** Those of the recipients or attachments, whose folders start with `prefix`. */
  parts(prefix: string): Properties[] {
    return [...this.#folder]
      .filter(([name]) => name.startsWith(prefix))
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([, entry]) => new Properties(this.#file, this.#file.folder(entry), this.#decode));
  }
}
