/** Offers changes to the scribes of one file, and notes what each wrote or declined. */
import { decline, SidecarWanted } from '../model/changes.js';
import { codeOf, reasonOf } from '../model/errors.js';
import type { FieldValue } from '../model/fields.js';
import type { EditReport } from './edit-report.js';
import { POSITION } from './fixed-edits.js';
import type { FieldPlan } from './plan.js';
import type { ScribeRunner } from './scribe-runner.js';
import type { LoadedScribe } from './scribes.js';
import type { SourceValues } from './source-values.js';

/** The faults that say "not here" rather than "not now". */
const DECLINED = 'BAD_INPUT READ_ONLY LIMIT EACCES EPERM EROFS ENOTSUP ENAMETOOLONG'.split(' ');

export type Change = [field: string, value: FieldValue | null];

interface OfferSetting {
  runner: ScribeRunner;
  sources: SourceValues;
  report: EditReport;
  /** The plans that still stand. */
  plans: () => readonly FieldPlan[];
  to: string | undefined;
  shiftedFrom: string | undefined;
  longestValue: number;
}

export class ScribeOffers {
  /** Whether a scribe has declined in favour of a sidecar. */
  wantsSidecar = false;
  readonly #setting: OfferSetting;
  readonly #tagsWritten = new Set<LoadedScribe>();

  constructor(setting: OfferSetting) {
    this.#setting = setting;
  }

  readonly #dropsTag = (tag: string): boolean =>
    this.#setting.plans().some((plan) => plan.field === 'tags' && plan.drops(tag));

  /** Whether a tag that is to go lies in a copy that the miner passes over, as IPTC under XMP. */
  hidesDropped(scribe: LoadedScribe, field: string): boolean {
    if (field !== 'tags' || this.#tagsWritten.has(scribe)) return false;
    return this.#setting.runner.tagCopies(scribe).some(this.#dropsTag);
  }

  /** A list over the limit is not read, so what is added to it would take its place. */
  #checkLists({ miner }: LoadedScribe, list: Change[]): void {
    const { longestValue: limit, plans, runner } = this.#setting;
    for (const [field, value] of list) {
      const edit = plans().find((plan) => plan.field === field)?.edit;
      if (edit?.kind !== 'list' || edit.replaces) continue;
      const unread = runner.errorsOf(miner).find((error) => error.startsWith(`${field}: `));
      if (unread) decline(unread);
      if (Buffer.byteLength(String(value)) > limit)
        decline(`${field} would be over the limit of ${limit} bytes (limits.value)`);
    }
  }

  /** Where a scribe declines several fields, each is tried alone, so that only the misfits pass on. */
  async offer(scribe: LoadedScribe, list: Change[]): Promise<void> {
    if (list.length === 0) return;
    const { runner, sources, report, plans, to, shiftedFrom } = this.#setting;
    const changes = Object.fromEntries(list);
    try {
      this.#checkLists(scribe, list);
      const isChosen = scribe.name === to;
      const removesOnlyHere = isChosen && plans().every(({ isPlainUnset }) => isPlainUnset);
      const intent = { dropsTag: this.#dropsTag, isChosen, removesOnlyHere, shiftedFrom };
      const work = await runner.write(scribe, changes, intent);
      sources.note(scribe.miner, changes);
      if ('tags' in changes) this.#tagsWritten.add(scribe);
      report.wrote(scribe, changes, work);
      for (const [field, cause] of work.kept) report.kept(field, cause, removesOnlyHere);
    } catch (error) {
      if (!DECLINED.includes(codeOf(error) ?? '')) throw error;
      this.wantsSidecar ||= error instanceof SidecarWanted;
      const position = list.filter(([field]) => POSITION.includes(field));
      const parts = list.filter((change) => !position.includes(change)).map((change) => [change]);
      if (position.length > 0) parts.push(position);
      if (parts.length > 1) for (const part of parts) await this.offer(scribe, part);
      else for (const [field] of list) report.declined(scribe, field, reasonOf(error));
    }
  }
}
