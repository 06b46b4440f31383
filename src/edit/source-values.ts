/** What the sources of one file hold, kept in step with what is written to them. */
import { fieldOfAttributeFile } from '../../miners/attribute/format.js';
import { isDerivedSource } from '../config/registry/built-ins.js';
import { nameOf } from '../fs/paths.js';
import { valueIn } from '../model/changes.js';
import type { Fields, FieldTypes, FieldValue } from '../model/fields.js';
import { merge, rank } from '../model/merge.js';
import type { SourceFields } from '../model/merge.js';
import type { FieldChanges } from '../model/scribe.js';
import type { Inspected } from '../workspace/inspector.js';
import { canWrite } from './scribes.js';
import type { LoadedScribe } from './scribes.js';

/** A file's fields without those that are derived from the others, which no edit writes or removes. */
export const statedFieldsOf = ({ offers }: Inspected): Fields =>
  merge(offers.filter(({ miner }) => !isDerivedSource(miner))).fields;

export class SourceValues {
  /** One for each source and each inherited value, highest priority first. */
  readonly all: SourceFields[];
  readonly #inspected: Inspected;
  readonly #scribes: readonly LoadedScribe[];

  /** `scribes` are those that accept the file. */
  constructor(inspected: Inspected, scribes: readonly LoadedScribe[]) {
    this.#scribes = scribes;
    this.#inspected = inspected;
    const offers = inspected.sources
      .filter(({ name }) => !isDerivedSource(name))
      .flatMap(({ name: miner, priority }) => {
        const given = inspected.offers.filter((offer) => offer.miner === miner);
        const own = given.find(({ inherited }) => !inherited) ?? { miner, priority, fields: {} };
        return [own, ...given.filter(({ inherited }) => inherited)];
      });
    this.all = rank(offers.map((offer) => ({ ...offer, fields: { ...offer.fields } })));
  }

  /** Undefined for a scribe that has no miner. */
  own(miner: string): SourceFields | undefined {
    return this.all.find((offer) => offer.miner === miner && !offer.inherited);
  }

  /** The scribe that can change a field in a source. */
  keeperOf(
    offer: Pick<SourceFields, 'miner' | 'inherited'>,
    field: string,
  ): LoadedScribe | undefined {
    if (offer.inherited) return undefined;
    return this.#scribes.find((scribe) => scribe.miner === offer.miner && canWrite(scribe, field));
  }

  holders(field: string): SourceFields[] {
    return this.all.filter(({ fields }) => valueIn(fields, field) !== undefined);
  }

  outranks(offer: SourceFields, miner: string): boolean {
    const other = this.own(miner);
    return !other || this.all.indexOf(offer) < this.all.indexOf(other);
  }

  note(miner: string, changes: FieldChanges): void {
    const fields = this.own(miner)?.fields ?? {};
    for (const [field, value] of Object.entries(changes)) {
      if (value === null || value === '') delete fields[field];
      else fields[field] = value;
      if (value !== '') continue;
      for (const offer of this.all) if (offer.miner === miner) delete offer.fields[field];
    }
  }

  /** The value that the record is to have. */
  valueOf(field: string): FieldValue | undefined {
    return valueIn(merge(this.all).fields, field);
  }

  /** The source that derives a field from the file's name or its other fields, and the value. */
  derived(field: string): { miner: string; value: FieldValue } | undefined {
    for (const { miner, fields } of this.#inspected.offers) {
      const value = valueIn(fields, field);
      if (isDerivedSource(miner) && value !== undefined) return { miner, value };
    }
    return undefined;
  }

  /** Where a value lives, as the end of a sentence about it. */
  whereIs({ miner, inherited }: SourceFields, field: string, types: FieldTypes): string {
    if (!inherited) return `lives in the ${miner} source`;
    const file = this.#inspected.companions.find(
      (one) =>
        one.inherited &&
        one.miner === miner &&
        fieldOfAttributeFile(nameOf(one.path), types) === field,
    );
    return `is inherited from ${file?.path ?? `the ${miner} source`}`;
  }
}
