import { MetamineError } from '../../src/model/errors.js';
import { openCipher } from './encryption.js';
import type { Cipher } from './encryption.js';
import { asCount, asDictionary, asList, damaged, Reference } from './objects.js';
import type { Dictionary, IndirectObject, Resolve, Value } from './objects.js';
import type { Source } from './source.js';
import { Parser } from './syntax.js';
import type { ObjectIndex } from './xref.js';

interface Container {
  text: string;
  offsets: Map<number, number>;
}

const LONGEST_CHAIN = 32;

/** A PDF's objects by number, decrypted and read on demand. */
export class Document {
  readonly trailer: Dictionary;
  /** Why strings and streams cannot be read, if they cannot. */
  readonly lock: string | undefined;
  readonly #source: Source;
  readonly #index: ObjectIndex;
  readonly #cipher: Cipher | undefined;
  readonly #hasPlainMetadata: boolean = true;
  readonly #containers = new Map<number, Container>();
  readonly #values = new Map<number, Value>();
  readonly #pending = new Set<number>();

  constructor(source: Source, index: ObjectIndex) {
    this.#source = source;
    this.#index = index;
    this.trailer = index.trailer;
    const settings = this.dictionary(this.trailer.get('Encrypt'));
    if (!settings) return;
    this.#hasPlainMetadata = settings.get('EncryptMetadata') === false;
    const [id] = asList(this.resolve(this.trailer.get('ID')));
    const cipher = openCipher(settings, this.resolve(id), this.resolve);
    if (typeof cipher === 'string') this.lock = cipher;
    else this.#cipher = cipher;
  }

  #objectAt(offset: number, number: number): IndirectObject {
    const object = this.#source.objectAt(offset);
    if (object?.number !== number) damaged(`object ${number} is not where it should be`);
    return object;
  }

  #stream(number: number, isPlain: boolean): [Buffer, Dictionary | undefined] | undefined {
    const place = this.#index.find(number);
    if (!place || !('offset' in place)) return undefined;
    const object = this.#objectAt(place.offset, number);
    if (object.value === null) return undefined;
    const dictionary = asDictionary(object.value);
    // A stream with a Crypt filter of its own is in practice always left plain.
    isPlain ||= asList(dictionary?.get('Filter')).includes('Crypt');
    if (this.lock && !isPlain) throw new MetamineError('BAD_INPUT', this.lock);
    const cipher = isPlain ? undefined : this.#cipher;
    const decrypt = cipher && ((data: Buffer) => cipher.stream(data, object));
    return [this.#source.streamOf(object, this.resolve, decrypt), dictionary];
  }

  #container(number: number): Container {
    const known = this.#containers.get(number);
    if (known) return known;
    const [data, dictionary] =
      this.#stream(number, false) ?? damaged(`object stream ${number} is missing`);
    const text = data.toString('latin1');
    const first = asCount(this.resolve(dictionary?.get('First'))) ?? 0;
    const header = text.slice(0, first).match(/\d+/g) ?? [];
    const offsets = new Map<number, number>();
    for (let at = 0; at + 1 < header.length; at += 2) {
      offsets.set(Number(header[at]), first + Number(header[at + 1]));
    }
    this.#containers.set(number, { text, offsets });
    return { text, offsets };
  }

  #decrypted(value: Value, owner: IndirectObject, cipher: Cipher): Value {
    if (Buffer.isBuffer(value)) return cipher.string(value, owner);
    if (Array.isArray(value)) return value.map((item) => this.#decrypted(item, owner, cipher));
    if (!(value instanceof Map)) return value;
    return new Map([...value].map(([key, item]) => [key, this.#decrypted(item, owner, cipher)]));
  }

  #load(number: number): Value {
    const place = this.#index.find(number);
    if (!place) return null;
    if ('offset' in place) {
      const object = this.#objectAt(place.offset, number);
      return this.#cipher ? this.#decrypted(object.value, object, this.#cipher) : object.value;
    }
    const { text, offsets } = this.#container(place.container);
    const at = offsets.get(number) ?? damaged(`object ${number} is not in its object stream`);
    return new Parser(text, at, this.#source.limits.depth).value();
  }

  readonly resolve: Resolve = (value) => {
    if (!(value instanceof Reference)) return value ?? null;
    const { number } = value;
    const known = this.#values.get(number);
    if (known !== undefined) return known;
    if (this.#pending.has(number) || this.#pending.size > LONGEST_CHAIN) {
      damaged(`the references of object ${number} form a loop`);
    }
    this.#pending.add(number);
    try {
      const resolved = this.resolve(this.#load(number));
      this.#values.set(number, resolved);
      return resolved;
    } finally {
      this.#pending.delete(number);
    }
  };

  dictionary(value: Value | undefined): Dictionary | undefined {
    return asDictionary(this.resolve(value));
  }

  metadataStream(value: Value | undefined): Buffer | undefined {
    if (!(value instanceof Reference)) return undefined;
    return this.#stream(value.number, this.#hasPlainMetadata)?.[0];
  }

  membersOf(container: number): Iterable<number> {
    return this.#container(container).offsets.keys();
  }
}
