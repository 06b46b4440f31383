/** Carries out the edits of one file: places each value, then brings the other places in line. */
import { isSame, listOf, valueIn } from '../model/changes.js';
import type { Fields, FieldValue } from '../model/fields.js';
import type { SourceFields } from '../model/merge.js';
import type { MinerContext } from '../model/miner.js';
import type { Inspected } from '../workspace/inspector.js';
import { EditReport } from './edit-report.js';
import { fixEdits } from './fixed-edits.js';
import { FieldPlan } from './plan.js';
import type { Request } from './request.js';
import type { EditResult } from './result.js';
import { ScribeOffers } from './scribe-offers.js';
import type { Change } from './scribe-offers.js';
import type { ScribeRunner } from './scribe-runner.js';
import { canWrite, isReadOnly } from './scribes.js';
import type { LoadedScribe, ScribeChoice } from './scribes.js';
import { SourceValues } from './source-values.js';

/** The scribes that take over from one that asks for a sidecar. Other programs read XMP. */
const SIDECARS = ['xmp', 'sidecar'];

/** Stricter than `isSame`: the order of a list counts too. */
const isSpelledAlike = (value: Change[1], old: FieldValue | undefined): boolean =>
  JSON.stringify(listOf(value)) === JSON.stringify(listOf(old));

export class FileEdit {
  readonly #report: EditReport;
  readonly #to: string | undefined;
  readonly #offers: ScribeOffers;
  readonly #runner: ScribeRunner;
  readonly #sources: SourceValues;
  readonly #scribes: LoadedScribe[];
  #plans: FieldPlan[];
  /** The scribe that took each field's value. */
  readonly #targets = new Map<string, LoadedScribe>();

  constructor(
    result: EditResult,
    file: Inspected,
    runner: ScribeRunner,
    request: Request,
    { scribes, to }: ScribeChoice,
    { fields, limits }: MinerContext,
  ) {
    this.#to = to;
    this.#runner = runner;
    this.#scribes = scribes.filter((scribe) => this.#runner.accepts(scribe));
    this.#sources = new SourceValues(file, this.#scribes);
    this.#report = new EditReport(result, this.#sources, fields, to);
    const held = this.#sources.all.flatMap((offer) =>
      Object.keys(offer.fields).filter((field) => this.#sources.keeperOf(offer, field)),
    );
    const { edits, shiftedFrom } = fixEdits(request(held), this.#sources, this.#report);
    this.#plans = [...edits].map(([field, edit]) => {
      const isWritable = (miner: string): boolean => !!this.#sources.keeperOf({ miner }, field);
      return new FieldPlan(field, edit, this.#sources.all, isWritable, fields);
    });
    this.#offers = new ScribeOffers({
      runner,
      sources: this.#sources,
      report: this.#report,
      plans: () => this.#plans,
      to,
      shiftedFrom,
      longestValue: limits.value,
    });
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
    for (const scribe of this.#scribes) await this.#offers.offer(scribe, this.#followUps(scribe));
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

  /** Gives the scribes in the order in which they were tried. */
  async #placeInTurn(candidates: LoadedScribe[]): Promise<LoadedScribe[]> {
    const tried = new Set<LoadedScribe>();
    const sidecars = SIDECARS.flatMap((name) => this.#scribes.filter((one) => one.name === name));
    for (;;) {
      const order =
        this.#offers.wantsSidecar && !this.#to ? [...sidecars, ...candidates] : candidates;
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
          !isSpelledAlike(value, valueIn(held, field)) || this.#offers.hidesDropped(scribe, field),
      );
    // Removals go along, so that a file is rewritten once.
    const removals = this.#followUps(scribe).filter(
      ([field]) => !plans.some((p) => p.field === field),
    );
    await this.#offers.offer(scribe, [...values, ...removals]);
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

  /** Of the scribes that share a miner, `unset --to` takes the one that it names. */
  #keeperFor({ field, isPlainUnset }: FieldPlan, scribe: LoadedScribe): LoadedScribe | undefined {
    if (!isPlainUnset || !this.#to) return this.#sources.keeperOf(scribe, field);
    return this.#scribes.find(
      (one) => one.name === this.#to && one.miner === scribe.miner && canWrite(one, field),
    );
  }

  /** What the place of a scribe must change besides the values that it is the target of. */
  #followUps(scribe: LoadedScribe): Change[] {
    const place = this.#sources.own(scribe.miner);
    const to = this.#to;
    return this.#plans.flatMap((plan): Change[] => {
      const { field, edit } = plan;
      const target = this.#targets.get(field);
      if (this.#keeperFor(plan, scribe) !== scribe || (plan.needsPlace && !target)) return [];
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
      return isSame(value, old) && !this.#offers.hidesDropped(scribe, field)
        ? []
        : [[field, value]];
    });
  }
}
