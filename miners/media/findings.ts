import { MetamineError } from '../../src/model/errors.js';
import type { Limits } from '../../src/model/limits.js';
import type { MinerResult } from '../../src/model/miner.js';
import type { FieldMap } from '../../src/model/values.js';
import { pickForMusic, pickWithoutJunk } from '../lib/junk.js';

type Value = string | number;

const MAX_VALUES = 5000;
const UNKNOWN_LANGUAGES: unknown[] = ['und', 'xxx', 'XXX'];

/** One set of tags, such as an ID3v2 tag or a Vorbis comment. Keys match in any letter case. */
export class Tags {
  readonly #map: FieldMap;
  readonly #values = Object.create(null) as Record<string, Value | Value[]>;
  readonly #spellings = new Map<string, string>();
  readonly #derived: Record<string, unknown> = {};
  #count = 0;

  /** `map` names its keys in lower case. */
  constructor(map: FieldMap) {
    this.#map = map;
  }

  /** A repeated key makes a list. */
  add(key: string, value: Value | undefined): void {
    if (++this.#count > MAX_VALUES) {
      throw new MetamineError('LIMIT', `refused: a tag holds over ${MAX_VALUES} values`);
    }
    const item = typeof value === 'string' ? value.trim() : value;
    if (item === undefined || item === '' || key === '') return;
    const name = key.toLowerCase();
    const known = this.#values[name];
    if (known === undefined) {
      this.#values[name] = item;
      this.#spellings.set(name, key);
    } else if (Array.isArray(known)) {
      if (!known.includes(item)) known.push(item);
    } else if (known !== item) this.#values[name] = [known, item];
  }

  first(name: string): Value | undefined {
    const value = this.#values[name];
    return Array.isArray(value) ? value[0] : value;
  }

  /** Gives a field a value that no key holds as it is. It outranks the map. */
  derive(field: string, value: unknown): void {
    if (value !== undefined) this.#derived[field] ??= value;
  }

  /** Adds the fields and keys that are still missing. */
  fill(
    fields: Record<string, unknown>,
    raw: Record<string, unknown>,
    pick: typeof pickWithoutJunk,
  ): void {
    for (const field in this.#derived) fields[field] ??= this.#derived[field];
    if (this.#spellings.size === 0) return;
    const picked = pick(this.#values, this.#map);
    for (const field in picked) fields[field] ??= picked[field];
    for (const [name, key] of this.#spellings) raw[key] ??= this.#values[name];
  }
}

/** What the headers of the streams say. */
interface Stream {
  container?: string;
  duration?: number;
  width?: number;
  height?: number;
  rotation?: number;
  videoCodec?: string;
  audioCodec?: string;
  sampleRate?: number;
  channels?: number;
}

/** All that has been read of one file. It outlives a fault, so a damaged file gives what it can. */
export class Findings {
  readonly limits: Readonly<Limits>;
  readonly stream: Stream = {};
  /** When the container was written: the date of a video that has no other. */
  created: string | undefined;
  xmp: Buffer | undefined;
  /** What the XMP packet says. It ranks below all tags. */
  described: MinerResult | undefined;
  readonly #tags: Tags[] = [];
  readonly #errors = new Set<string>();

  constructor(limits: Readonly<Limits>) {
    this.limits = limits;
  }

  /** Starts a set of tags, which ranks below those started before. */
  tags(map: FieldMap): Tags {
    const tags = new Tags(map);
    this.#tags.push(tags);
    return tags;
  }

  report(cause: string): void {
    this.#errors.add(cause);
  }

  truncated(part: string): void {
    this.report(`truncated file: it ends inside its ${part}`);
  }

  /** Runs a reader whose fault must not cost the other parts of the file. */
  attempt(part: string, read: () => void): void {
    try {
      read();
    } catch (error) {
      if (error instanceof MetamineError) this.report(error.message);
      else if (error instanceof RangeError) this.report(`damaged ${part}: a part is cut short`);
      else throw error;
    }
  }

  result(): MinerResult {
    const fields: Record<string, unknown> = {};
    const raw = Object.create(null) as Record<string, unknown>;
    // Only cameras write filler; a song may well be called "Default".
    const pick = this.stream.width ? pickWithoutJunk : pickForMusic;
    for (const tags of this.#tags) tags.fill(fields, raw, pick);
    const { stream, described } = this;
    for (const field in described?.fields) fields[field] ??= described.fields[field];
    for (const key in described?.raw) raw[key] ??= described.raw[key];
    if (UNKNOWN_LANGUAGES.includes(fields.language)) delete fields.language;
    stream.duration &&= Math.round(stream.duration * 1000) / 1000;
    for (const [key, value] of Object.entries(stream) as [string, Value | undefined][]) {
      if (!value || (typeof value === 'number' && !(value > 0 && value < Infinity))) continue;
      raw[key] ??= value;
      if (key === 'duration' || key === 'width' || key === 'height') fields[key] = value;
    }
    if (this.created) {
      raw.created ??= this.created;
      if (stream.width) fields.date ??= this.created;
    }
    return { fields, raw, errors: [...this.#errors] };
  }
}
