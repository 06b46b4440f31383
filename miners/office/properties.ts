import type { Fields } from '../../src/model/fields.js';
import type { MinerResult } from '../../src/model/miner.js';
import type { FieldMap } from '../../src/model/values.js';
import { pickWithoutJunk } from '../lib/junk.js';

/** A document's properties by name. A name that comes again gives a list. */
export class Properties {
  readonly #raw = Object.create(null) as Record<string, string | string[]>;
  readonly #custom: [string, string][] = [];

  add(name: string, text: string | undefined): void {
    const value = text?.trim();
    if (!value) return;
    const known = this.#raw[name];
    if (Array.isArray(known)) known.push(value);
    else this.#raw[name] = known === undefined || known === value ? value : [known, value];
  }

  /** A property that the user named. It never stands in for a standard one. */
  addCustom(name: string | undefined, text: string): void {
    if (name) this.#custom.push([name, text]);
  }

  /** `items` are the keys that hold one item each, so that a comma is part of it. */
  result(map: FieldMap, items: readonly string[] = []): MinerResult & { fields: Fields } {
    const lists = items
      .filter((key) => key in this.#raw)
      .map((key) => [key, [this.#raw[key]]] as const);
    const fields = pickWithoutJunk({ ...this.#raw, ...Object.fromEntries(lists) }, map);
    for (const [name, text] of this.#custom) {
      this.add(name in this.#raw ? `custom:${name}` : name, text);
    }
    return { fields, raw: this.#raw };
  }
}
