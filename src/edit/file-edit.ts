/** Carries out the edits of one file: places each value, then brings the other places in line. */
import type { Stats } from 'node:fs';
import type { Inspected } from '../api/inspector.js';
import { isSame, listOf, shown, valueIn, without } from '../model/changes.js';
import { codeOf, MetamineError, reasonOf } from '../model/errors.js';
import type { ErrorCode } from '../model/errors.js';
import type { Fields, FieldValue } from '../model/fields.js';
import type { Offer } from '../model/merge.js';
import { Desk } from './desk.js';
import type { Workshop } from './desk.js';
import { Places } from './places.js';
import { FieldPlan } from './plan.js';
import type { Request } from './request.js';
import type { EditResult } from './result.js';
import { canWrite, isReadOnly } from './scribes.js';
import type { LoadedScribe } from './scribes.js';

/** The faults that say "not here" rather than "not now". */
const DECLINED = 'BAD_INPUT READ_ONLY LIMIT EACCES EPERM EROFS ENOTSUP ENAMETOOLONG'.split(' ');

/** Formats hold these two as one value. */
const POSITION = ['latitude', 'longitude'];

type Change = [field: string, value: FieldValue | null];

export class FileEdit {
  readonly #result: EditResult;
  readonly #workshop: Workshop;
  readonly #desk: Desk;
  readonly #places: Places;
  readonly #scribes: LoadedScribe[];
  #plans: FieldPlan[];
  /** The scribe that took each field's value. */
  readonly #targets = new Map<string, LoadedScribe>();
  /** Why a scribe declined a field, by both their names. */
  readonly #causes = new Map<string, string>();
  /** The fields that need no reading back: a fault is reported, or no miner reads their place. */
  readonly #settled = new Set<string>();

  constructor(
    result: EditResult,
    file: Inspected,
    seen: Stats,
    request: Request,
    workshop: Workshop,
  ) {
    this.#result = result;
    this.#workshop = workshop;
    this.#desk = new Desk(file, seen, workshop);
    this.#places = new Places(file);
    this.#scribes = workshop.scribes.filter((scribe) => this.#desk.accepts(scribe));
    const held = this.#places.all.flatMap((offer) =>
      Object.keys(offer.fields).filter((field) => this.#keeperOf(offer, field)),
    );
    this.#plans = [...request(held)].map(([field, edit]) => {
      const isWritable = (miner: string): boolean => !!this.#keeperOf({ miner }, field);
      return new FieldPlan(field, edit, this.#places.all, isWritable);
    });
  }

  async run(): Promise<void> {
    const { to } = this.#workshop;
    const candidates = this.#scribes.filter(({ name, priority }) =>
      to ? name === to : priority > 0,
    );
    this.#plans = this.#plans.filter(({ field, needsPlace }) => {
      if (to || !needsPlace || !this.#scribes.some((one) => isReadOnly(one, field))) return true;
      return this.#fail(field, 'it is read-only, as it is measured from the content');
    });
    for (const scribe of candidates) await this.#place(scribe);
    this.#plans = this.#plans.filter((plan) => this.#isPlaced(plan, candidates));
    for (const scribe of this.#scribes) await this.#attempt(scribe, this.#followUps(scribe));
    for (const plan of this.#plans) this.#reportLeftovers(plan);
  }

  /** Compares what was planned with the fields that the file has now. */
  confirm(fields: Fields): void {
    for (const { field } of this.#plans) {
      const found = valueIn(fields, field);
      if (this.#settled.has(field) || isSame(found, this.#places.valueOf(field))) continue;
      this.#fail(field, `it reads back as ${shown(found)}; see: metamine explain`, 'CONFLICT');
    }
  }

  #fail(field: string, cause: string, code: ErrorCode = 'READ_ONLY'): false {
    this.#result.errors.push(new MetamineError(code, `${this.#result.path}: ${field}: ${cause}`));
    this.#settled.add(field);
    return false;
  }

  /** The scribe that can change a field in a source. */
  #keeperOf(offer: Pick<Offer, 'miner' | 'inherited'>, field: string): LoadedScribe | undefined {
    if (offer.inherited) return undefined;
    return this.#scribes.find((scribe) => scribe.miner === offer.miner && canWrite(scribe, field));
  }

  /** A value that cannot be changed, and that would hide what the scribe writes. */
  #obstacle({ field, canBeHidden }: FieldPlan, { miner }: LoadedScribe): Offer | undefined {
    if (!canBeHidden || !this.#places.own(miner)) return undefined;
    return this.#places
      .holders(field)
      .find((offer) => this.#places.outranks(offer, miner) && !this.#keeperOf(offer, field));
  }

  #where(offer: Offer, field: string, value = valueIn(offer.fields, field)): string {
    return `${shown(value)} ${this.#places.whereIs(offer, field, this.#workshop.lineup.fields)}`;
  }

  async #place(scribe: LoadedScribe): Promise<void> {
    const plans = this.#plans.filter((plan) => {
      const isOpen = plan.needsPlace && !this.#targets.has(plan.field);
      return isOpen && canWrite(scribe, plan.field) && !this.#obstacle(plan, scribe);
    });
    if (plans.length === 0) return;
    const held = this.#places.own(scribe.miner)?.fields;
    const values = plans
      .map((plan): Change => [plan.field, plan.valueFor('target', valueIn(held, plan.field))])
      .filter(([field, value]) => String(value) !== String(valueIn(held, field) ?? ''));
    // Removals go along, so that a file is rewritten once.
    const removals = this.#followUps(scribe).filter(
      ([field]) => !plans.some((p) => p.field === field),
    );
    await this.#attempt(scribe, [...values, ...removals]);
    for (const { field } of plans)
      if (!this.#causes.has(`${scribe.name} ${field}`)) this.#targets.set(field, scribe);
  }

  #isPlaced(plan: FieldPlan, candidates: LoadedScribe[]): boolean {
    const { field } = plan;
    const target = this.#targets.get(field);
    const causes = new Set<string>();
    for (const scribe of target ? candidates.slice(0, candidates.indexOf(target)) : candidates) {
      const obstacle = this.#obstacle(plan, scribe);
      const cause = obstacle
        ? `${this.#where(obstacle, field)}, which outranks it`
        : this.#causes.get(`${scribe.name} ${field}`);
      if (cause) causes.add(`not ${scribe.name}: ${cause}`);
    }
    if (!plan.needsPlace) return true;
    if (target) {
      const { notes } = this.#result;
      notes.push(...[...causes].filter((cause) => !notes.includes(cause)));
      return true;
    }
    const none = `${this.#workshop.to ?? 'every scribe that is on'} has no place for it in this file`;
    return this.#fail(field, [...causes].join('; ') || none);
  }

  /** What the place of a scribe must change besides the values that it is the target of. */
  #followUps(scribe: LoadedScribe): Change[] {
    const place = this.#places.own(scribe.miner);
    const { to } = this.#workshop;
    return this.#plans.flatMap((plan): Change[] => {
      const { field, edit } = plan;
      const target = this.#targets.get(field);
      if (this.#keeperOf(scribe, field) !== scribe || (plan.needsPlace && !target)) return [];
      if (target?.miner === scribe.miner || this.#causes.has(`${scribe.name} ${field}`)) return [];
      const old = valueIn(place?.fields, field);
      if (edit.kind === 'unset') {
        const isAsked = !to || this.#scribes.some((s) => s.name === to && s.miner === scribe.miner);
        const inherits = this.#places.holders(field).some(({ inherited }) => inherited);
        const isAttribute = scribe.name === 'attribute';
        if (edit.blank && isAttribute && isAsked && (to || inherits)) return [[field, '']];
        // A blank attribute file offers nothing, and yet is there to be removed.
        const mayHold = old !== undefined || !place || (isAttribute && !edit.blank);
        return mayHold && (isAsked || edit.blank) ? [[field, null]] : [];
      }
      const isAbove = place && target && this.#places.outranks(place, target.miner);
      const value = plan.valueFor(isAbove ? 'above' : 'other', old);
      return isSame(value, old) ? [] : [[field, value]];
    });
  }

  /** Where a scribe declines several fields, each is tried alone, so that only the misfits pass on. */
  async #attempt(scribe: LoadedScribe, list: Change[]): Promise<void> {
    if (list.length === 0) return;
    const changes = Object.fromEntries(list);
    try {
      const { paths, kept } = await this.#desk.write(scribe, changes);
      // What stands in for `embedded` on a raw photo is reported as the sidecar that it is.
      const name = scribe.miner === 'sidecar' ? 'sidecar' : scribe.name;
      if (paths?.length !== 0)
        this.#result.writes.push({ scribe: name, changes, paths: paths ?? [] });
      this.#places.note(scribe.miner, changes);
      if (!this.#places.own(scribe.miner)) for (const [field] of list) this.#settled.add(field);
      for (const [field, message] of kept) this.#fail(field, message);
    } catch (error) {
      if (!DECLINED.includes(codeOf(error) ?? '')) throw error;
      const position = list.filter(([field]) => POSITION.includes(field));
      const parts = list.filter((change) => !position.includes(change)).map((change) => [change]);
      if (position.length > 0) parts.push(position);
      if (parts.length > 1) for (const part of parts) await this.#attempt(scribe, part);
      else for (const [field] of list) this.#causes.set(`${scribe.name} ${field}`, reasonOf(error));
    }
  }

  /** Says where the values live that were to go or change, and could not. */
  #reportLeftovers(plan: FieldPlan): void {
    const { field, edit } = plan;
    const target = this.#targets.get(field);
    for (const offer of this.#places.holders(field)) {
      if (!offer.inherited && offer.miner === target?.miner) continue;
      const isAbove = target && this.#places.outranks(offer, target.miner);
      if (plan.canBeHidden && (!isAbove || !this.#places.own(target.miner))) continue;
      const old = listOf(valueIn(offer.fields, field));
      const wanted = listOf(
        plan.valueFor(isAbove ? 'above' : 'other', valueIn(offer.fields, field)),
      );
      if (isSame(old, wanted)) continue;
      const where = this.#where(offer, field, plan.canBeHidden ? old : without(old, wanted));
      const keeper = this.#keeperOf(offer, field);
      const cause = keeper && this.#causes.get(`${keeper.name} ${field}`);
      if (cause) this.#fail(field, `${where}: ${cause}`);
      else if (this.#isBeyondRequest(plan, offer)) this.#result.notes.push(`${field}: ${where}`);
      else if (!offer.inherited) this.#fail(field, `${where}, which is read-only for this file`);
      else {
        const remedy = edit.kind === 'unset' ? `, or stop it with: set FILE ${field}=` : '';
        this.#fail(field, `${where}; change it on that folder${remedy}`);
      }
    }
  }

  /** Replacing or removing a file's own value leaves what it inherits, and `to` leaves other places. */
  #isBeyondRequest({ field, edit }: FieldPlan, { inherited }: Offer): boolean {
    if (edit.kind !== 'unset') return edit.kind === 'list' && edit.replaces && !!inherited;
    const hadOwn = this.#result.writes.some(({ changes }) => Object.hasOwn(changes, field));
    return !edit.blank && (this.#workshop.to !== undefined || (!!inherited && hadOwn));
  }
}
