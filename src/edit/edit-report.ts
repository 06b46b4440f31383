/** Tells what became of one file's edit: what was written, what was declined, and what stays. */
import { isSame, listOf, shown, showsAlbumArtist, valueIn, without } from '../model/changes.js';
import { MetamineError } from '../model/errors.js';
import type { ErrorCode } from '../model/errors.js';
import type { Fields, FieldTypes } from '../model/fields.js';
import type { SourceFields } from '../model/merge.js';
import type { FieldChanges } from '../model/scribe.js';
import type { FieldPlan } from './plan.js';
import type { EditResult } from './result.js';
import type { WriteOutcome } from './scribe-runner.js';
import type { LoadedScribe } from './scribes.js';
import type { SourceValues } from './source-values.js';

export class EditReport {
  readonly #result: EditResult;
  readonly #sources: SourceValues;
  readonly #types: FieldTypes;
  /** The scribe that the caller asked for. */
  readonly #to: string | undefined;
  /** Why a scribe declined a field, by both their names. */
  readonly #causes = new Map<string, string>();
  /** The fields that need no reading back: a fault is reported, or no miner reads their place. */
  readonly #settled = new Set<string>();

  constructor(result: EditResult, sources: SourceValues, types: FieldTypes, to?: string) {
    this.#result = result;
    this.#sources = sources;
    this.#types = types;
    this.#to = to;
  }

  wrote(scribe: LoadedScribe, changes: FieldChanges, outcome: WriteOutcome): void {
    const { paths, alsoChanged } = outcome;
    const write = { scribe: scribe.reportedAs, changes, paths: paths ?? [] };
    if (paths?.length !== 0)
      this.#result.writes.push(alsoChanged.length > 0 ? { ...write, alsoChanged } : write);
    if (!this.#sources.own(scribe.miner))
      for (const field of Object.keys(changes)) this.#settled.add(field);
  }

  /** A value that a scribe left is a fault, unless it lies beyond the place that was asked for. */
  kept(field: string, cause: string, isBeyondRequest: boolean): void {
    if (isBeyondRequest) this.note(`${field}: ${cause}`);
    else this.fail(field, cause);
    this.#settled.add(field);
  }

  declined({ name }: LoadedScribe, field: string, cause: string): void {
    this.#causes.set(`${name} ${field}`, cause);
  }

  causeOf({ name }: LoadedScribe, field: string): string | undefined {
    return this.#causes.get(`${name} ${field}`);
  }

  note(text: string): void {
    if (!this.#result.notes.includes(text)) this.#result.notes.push(text);
  }

  fail(field: string, cause: string, code: ErrorCode = 'READ_ONLY'): false {
    this.#result.errors.push(new MetamineError(code, `${this.#result.path}: ${field}: ${cause}`));
    this.#settled.add(field);
    return false;
  }

  confirm(field: string, fields: Fields): void {
    const [found, wanted] = [valueIn(fields, field), this.#sources.valueOf(field)];
    if (this.#settled.has(field) || isSame(found, wanted)) return;
    if (field === 'creator' && !wanted && showsAlbumArtist(fields))
      return this.note(
        `creator: ${shown(found)} is the album artist, which stays and is shown in its place`,
      );
    this.fail(field, `it reads back as ${shown(found)}; see: metamine explain`, 'CONFLICT');
  }

  where(offer: SourceFields, field: string, value = valueIn(offer.fields, field)): string {
    return `${shown(value)} ${this.#sources.whereIs(offer, field, this.#types)}`;
  }

  /** Says where the values live that were to go or change, and could not. */
  reportLeftovers(plan: FieldPlan, target: LoadedScribe | undefined): void {
    const { field, edit } = plan;
    if (edit.kind === 'unset') this.#noteDerived(field);
    for (const offer of this.#sources.holders(field)) {
      if (!offer.inherited && offer.miner === target?.miner) continue;
      const isAbove = target && this.#sources.outranks(offer, target.miner);
      if (plan.canBeHidden && (!isAbove || !this.#sources.own(target.miner))) continue;
      const held = valueIn(offer.fields, field);
      const [old, wanted] = [
        listOf(held),
        listOf(plan.valueFor(isAbove ? 'above' : 'other', held)),
      ];
      if (isSame(old, wanted)) continue;
      const where = this.where(offer, field, plan.canBeHidden ? old : without(old, wanted));
      const keeper = this.#sources.keeperOf(offer, field);
      const cause = keeper && this.causeOf(keeper, field);
      if (cause) this.fail(field, `${where}: ${cause}`);
      else if (this.#isBeyondRequest(plan, offer)) this.note(`${field}: ${where}`);
      else if (!offer.inherited) this.fail(field, `${where}, which is read-only for this file`);
      else {
        const remedy = edit.kind === 'unset' ? `, or stop it with: set FILE ${field}=` : '';
        this.fail(field, `${where}; change it on that folder${remedy}`);
      }
    }
  }

  /** Only where nothing was written, as a write may take away what the value is derived from. */
  #noteDerived(field: string): void {
    const derived = this.#result.writes.length === 0 && this.#sources.derived(field);
    if (derived)
      this.note(
        `${field}: ${shown(derived.value)} is not stored but derived by the ${derived.miner} miner, and stays`,
      );
  }

  /** Replacing or removing a file's own value leaves what it inherits, and `to` leaves other places. */
  #isBeyondRequest({ field, edit }: FieldPlan, { inherited }: SourceFields): boolean {
    if (edit.kind !== 'unset') return edit.kind === 'list' && edit.replaces && !!inherited;
    const hadOwn = this.#result.writes.some(({ changes }) => Object.hasOwn(changes, field));
    return !edit.blank && (this.#to !== undefined || (!!inherited && hadOwn));
  }
}
