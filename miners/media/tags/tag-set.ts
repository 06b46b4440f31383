import { MetamineError } from '../../../src/model/errors.js';
import type { FieldMap } from '../../../src/model/values.js';
import type { pickWithoutJunk } from '../../lib/junk.js';
import { mostLocal } from '../date.js';

export type Value = string | number;

const MAX_VALUES = 5000;
/** The keys that hold one keyword each. */
const KEYWORD_ITEMS = ['kywd', 'wm/category'];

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

  /** A genre is stored by itself, so a comma is part of its name: `Folk, World, & Country`. */
  #withWholeItems(): Record<string, unknown> {
    let values: Record<string, unknown> = this.#values;
    for (const key of [...(this.#map.genre ?? []), ...KEYWORD_ITEMS]) {
      const value = this.#values[key];
      if (typeof value === 'string' && value.includes(','))
        values = { ...values, [key]: value.split(';') };
    }
    return values;
  }

  /** Adds the fields and keys that are still missing, and gives the date of this set. */
  fill(
    fields: Record<string, unknown>,
    raw: Record<string, unknown>,
    pick: typeof pickWithoutJunk,
  ): unknown {
    for (const field in this.#derived) fields[field] ??= this.#derived[field];
    if (this.#spellings.size === 0) return this.#derived.date;
    const picked = pick(this.#withWholeItems(), this.#map);
    for (const field in picked) fields[field] ??= picked[field];
    for (const [name, key] of this.#spellings) raw[key] ??= this.#values[name];
    if (this.#derived.date || !picked.date?.includes('T')) return this.#derived.date ?? picked.date;
    const spellings = (this.#map.date ?? [])
      .filter((key) => this.#spellings.has(key))
      .map((key) => pick(this.#values, { date: [key] }).date);
    return mostLocal(spellings);
  }
}
