/** Carries out the edits of one file: places each value, then brings the other places in line. */
import { decline, isSame, listOf, shown, SidecarWanted, valueIn } from '../model/changes.js';
import { codeOf, reasonOf } from '../model/errors.js';
import type { Fields, FieldValue } from '../model/fields.js';
import type { SourceFields } from '../model/merge.js';
import type { MinerContext } from '../model/miner.js';
import { shiftDate } from '../text/shift-date.js';
import type { Inspected } from '../workspace/inspector.js';
import { EditReport } from './edit-report.js';
import { FieldPlan } from './plan.js';
import type { FixedEdit, ShiftEdit } from './plan.js';
import type { Edit, Edits, Request } from './request.js';
import type { EditResult } from './result.js';
import type { ScribeRunner } from './scribe-runner.js';
import { canWrite, isReadOnly } from './scribes.js';
import type { LoadedScribe, ScribeChoice } from './scribes.js';
import { SourceValues } from './source-values.js';

/** The faults that say "not here" rather than "not now". */
const DECLINED = 'BAD_INPUT READ_ONLY LIMIT EACCES EPERM EROFS ENOTSUP ENAMETOOLONG'.split(' ');

/** Formats hold these two as one value. */
const POSITION = ['latitude', 'longitude'];

/** The scribes that take over from one that asks for a sidecar. Other programs read XMP. */
const SIDECARS = ['xmp', 'sidecar'];

type Change = [field: string, value: FieldValue | null];

/** Stricter than `isSame`: the order of a list counts too. */
const isSpelledAlike = (value: Change[1], old: FieldValue | undefined): boolean =>
  JSON.stringify(listOf(value)) === JSON.stringify(listOf(old));

/** Half a position still tells where someone was, so removing one half removes both. */
function withWholePosition(edits: Edits): Edits {
  const removal = POSITION.map((field) => edits.get(field)).find((edit) => edit?.kind === 'unset');
  if (!removal) return edits;
  return new Map([...POSITION.map((field): [string, Edit] => [field, removal]), ...edits]);
}

export class FileEdit {
  readonly #report: EditReport;
  readonly #to: string | undefined;
  readonly #longestValue: number;
  readonly #runner: ScribeRunner;
  readonly #sources: SourceValues;
  readonly #scribes: LoadedScribe[];
  #plans: FieldPlan[];
  /** The scribe that took each field's value. */
  readonly #targets = new Map<string, LoadedScribe>();
  #shiftedFrom: string | undefined;
  #wantsSidecar = false;

  constructor(
    result: EditResult,
    file: Inspected,
    runner: ScribeRunner,
    request: Request,
    { scribes, to }: ScribeChoice,
    { fields, limits }: MinerContext,
  ) {
    this.#to = to;
    this.#longestValue = limits.value;
    this.#runner = runner;
    this.#scribes = scribes.filter((scribe) => this.#runner.accepts(scribe));
    this.#sources = new SourceValues(file, this.#scribes);
    this.#report = new EditReport(result, this.#sources, fields, to);
    const held = this.#sources.all.flatMap((offer) =>
      Object.keys(offer.fields).filter((field) => this.#sources.keeperOf(offer, field)),
    );
    this.#plans = [...withWholePosition(request(held))].flatMap(([field, asked]) => {
      const edit = this.#fixed(field, asked);
      const isWritable = (miner: string): boolean => !!this.#sources.keeperOf({ miner }, field);
      return edit ? new FieldPlan(field, edit, this.#sources.all, isWritable, fields) : [];
    });
  }

  /** Turns a shift into the date that it gives, or reports why it gives none. */
  #fixed(field: string, edit: Edit | ShiftEdit): FixedEdit | false {
    if (edit.kind !== 'shift') return edit;
    const old = this.#sources.valueOf(field);
    if (typeof old !== 'string')
      return this.#report.fail(field, 'there is no date to shift', 'BAD_INPUT');
    const value = shiftDate(old, edit.seconds);
    if (!value)
      return this.#report.fail(field, `${shown(old)} cannot be shifted by that much`, 'BAD_INPUT');
    if (field === 'date') this.#shiftedFrom = old;
    return { kind: 'set', value };
  }

  async run(): Promise<void> {
    const to = this.#to;
    const candidates = this.#scribes.filter(({ name, priority }) =>
      to ? name === to : priority > 0,
    );
    this.#plans = this.#plans.filter(({ field, needsPlace }) => {
      if (to || !needsPlace || !this.#scribes.some((one) => isReadOnly(one, field))) return true;
      return this.#report.fail(field, 'it is read-only, as it is measured from the content');
    });
    const tried = await this.#placeInTurn(candidates);
    this.#plans = this.#plans.filter((plan) => this.#isPlaced(plan, tried));
    for (const scribe of this.#scribes) await this.#attempt(scribe, this.#followUps(scribe));
    for (const plan of this.#plans)
      this.#report.reportLeftovers(plan, this.#targets.get(plan.field));
    if (this.#plans.some(({ edit }) => edit.kind === 'unset')) this.#noteUnread();
  }

  /** A value that could not be read is not removed either. */
  #noteUnread(): void {
    for (const { name, miner } of this.#scribes) {
      const [error] = this.#runner.errorsOf(miner);
      if (error && (this.#to ?? name) === name)
        this.#report.note(`what ${miner} could not read stays as it is: ${error}`);
    }
  }

  /** Compares what was planned with the fields that the file has now. */
  confirm(fields: Fields): void {
    for (const { field } of this.#plans) this.#report.confirm(field, fields);
  }

  /** A value that cannot be changed, and that would hide what the scribe writes. */
  #obstacle({ field, canBeHidden }: FieldPlan, { miner }: LoadedScribe): SourceFields | undefined {
    if (!canBeHidden || !this.#sources.own(miner)) return undefined;
    return this.#sources
      .holders(field)
      .find(
        (offer) => this.#sources.outranks(offer, miner) && !this.#sources.keeperOf(offer, field),
      );
  }

  readonly #dropsTag = (tag: string): boolean =>
    this.#plans.some((plan) => plan.field === 'tags' && plan.drops(tag));

  /** Whether a tag that is to go lies in a copy that the miner passes over, as IPTC under XMP. */
  #hidesDropped(scribe: LoadedScribe, field: string): boolean {
    return field === 'tags' && this.#runner.tagCopies(scribe).some(this.#dropsTag);
  }

  /** Gives the scribes in the order in which they were tried. */
  async #placeInTurn(candidates: LoadedScribe[]): Promise<LoadedScribe[]> {
    const tried = new Set<LoadedScribe>();
    const sidecars = SIDECARS.flatMap((name) => this.#scribes.filter((one) => one.name === name));
    for (;;) {
      const order = this.#wantsSidecar && !this.#to ? [...sidecars, ...candidates] : candidates;
      const scribe = order.find((one) => !tried.has(one));
      if (!scribe) return [...tried];
      tried.add(scribe);
      await this.#place(scribe);
    }
  }

  async #place(scribe: LoadedScribe): Promise<void> {
    const plans = this.#plans.filter((plan) => {
      const isOpen = plan.needsPlace && !this.#targets.has(plan.field);
      return isOpen && canWrite(scribe, plan.field) && !this.#obstacle(plan, scribe);
    });
    if (plans.length === 0) return;
    const held = this.#sources.own(scribe.miner)?.fields;
    const values = plans
      .map((plan): Change => [plan.field, plan.valueFor('target', valueIn(held, plan.field))])
      .filter(
        ([field, value]) =>
          !isSpelledAlike(value, valueIn(held, field)) || this.#hidesDropped(scribe, field),
      );
    // Removals go along, so that a file is rewritten once.
    const removals = this.#followUps(scribe).filter(
      ([field]) => !plans.some((p) => p.field === field),
    );
    await this.#attempt(scribe, [...values, ...removals]);
    for (const { field } of plans)
      if (!this.#report.causeOf(scribe, field)) this.#targets.set(field, scribe);
  }

  #isPlaced(plan: FieldPlan, candidates: LoadedScribe[]): boolean {
    const { field } = plan;
    const target = this.#targets.get(field);
    const causes = new Set<string>();
    for (const scribe of target ? candidates.slice(0, candidates.indexOf(target)) : candidates) {
      const obstacle = this.#obstacle(plan, scribe);
      const cause = obstacle
        ? `${this.#report.where(obstacle, field)}, which outranks it`
        : this.#report.causeOf(scribe, field);
      if (cause) causes.add(`not ${scribe.name}: ${cause}`);
    }
    if (!plan.needsPlace) return true;
    if (target) {
      for (const cause of causes) this.#report.note(cause);
      return true;
    }
    const none = `${this.#to ?? 'every scribe that is on'} has no place for it in this file`;
    return this.#report.fail(field, [...causes].join('; ') || none);
  }

  /** What the place of a scribe must change besides the values that it is the target of. */
  #followUps(scribe: LoadedScribe): Change[] {
    const place = this.#sources.own(scribe.miner);
    const to = this.#to;
    return this.#plans.flatMap((plan): Change[] => {
      const { field, edit } = plan;
      const target = this.#targets.get(field);
      if (this.#sources.keeperOf(scribe, field) !== scribe || (plan.needsPlace && !target))
        return [];
      if (target?.miner === scribe.miner || this.#report.causeOf(scribe, field)) return [];
      const old = valueIn(place?.fields, field);
      if (edit.kind === 'unset') {
        const isAsked = !to || this.#scribes.some((s) => s.name === to && s.miner === scribe.miner);
        const inherits = this.#sources.holders(field).some(({ inherited }) => inherited);
        if (edit.blank && scribe.holdsBlanks && isAsked && (to || inherits)) return [[field, '']];
        // A blank attribute file offers nothing, and yet is there to be removed.
        const mayHold = old !== undefined || !place || (scribe.holdsBlanks && !edit.blank);
        return mayHold && (isAsked || edit.blank) ? [[field, null]] : [];
      }
      const isAbove = place && target && this.#sources.outranks(place, target.miner);
      const value = plan.valueFor(isAbove ? 'above' : 'other', old);
      return isSame(value, old) && !this.#hidesDropped(scribe, field) ? [] : [[field, value]];
    });
  }

  /** A list over the limit is not read, so what is added to it would take its place. */
  #checkLists({ miner }: LoadedScribe, list: Change[]): void {
    const limit = this.#longestValue;
    for (const [field, value] of list) {
      const edit = this.#plans.find((plan) => plan.field === field)?.edit;
      if (edit?.kind !== 'list' || edit.replaces) continue;
      const unread = this.#runner.errorsOf(miner).find((error) => error.startsWith(`${field}: `));
      if (unread) decline(unread);
      if (Buffer.byteLength(String(value)) > limit)
        decline(`${field} would be over the limit of ${limit} bytes (limits.value)`);
    }
  }

  /** Where a scribe declines several fields, each is tried alone, so that only the misfits pass on. */
  async #attempt(scribe: LoadedScribe, list: Change[]): Promise<void> {
    if (list.length === 0) return;
    const changes = Object.fromEntries(list);
    try {
      this.#checkLists(scribe, list);
      const work = await this.#runner.write(scribe, changes, {
        dropsTag: this.#dropsTag,
        isChosen: scribe.name === this.#to,
        shiftedFrom: this.#shiftedFrom,
      });
      this.#sources.note(scribe.miner, changes);
      this.#report.wrote(scribe, changes, work);
    } catch (error) {
      if (!DECLINED.includes(codeOf(error) ?? '')) throw error;
      this.#wantsSidecar ||= error instanceof SidecarWanted;
      const position = list.filter(([field]) => POSITION.includes(field));
      const parts = list.filter((change) => !position.includes(change)).map((change) => [change]);
      if (position.length > 0) parts.push(position);
      if (parts.length > 1) for (const part of parts) await this.#attempt(scribe, part);
      else for (const [field] of list) this.#report.declined(scribe, field, reasonOf(error));
    }
  }
}
