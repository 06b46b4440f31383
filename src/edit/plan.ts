/** What each place of a file must hold for an edit to be read back. Nothing here touches a file. */
import { joined, listOf, listOrNull, valueIn, without } from '../model/changes.js';
import { isUnion } from '../model/fields.js';
import type { FieldTypes, FieldValue } from '../model/fields.js';
import type { SourceFields } from '../model/merge.js';
import type { Edit } from './request.js';

/** The place that gets the value, one that outranks it, or any other. */
export type Role = 'target' | 'above' | 'other';

/** Moves the date that a file has, as `date=+1h30m` does. */
export interface ShiftEdit {
  kind: 'shift';
  seconds: number;
}

/** An edit that means the same for every file. */
export type FixedEdit = Exclude<Edit, ShiftEdit>;

export class FieldPlan {
  readonly field: string;
  readonly edit: FixedEdit;
  /** Whether a value has to be put somewhere, rather than only taken away. */
  readonly needsPlace: boolean;
  readonly #isUnion: boolean;
  /** The file's own list once it is edited, where the best source wins. */
  readonly #items: string[] = [];

  /** `offers` has the highest priority first. */
  constructor(
    field: string,
    edit: FixedEdit,
    offers: readonly SourceFields[],
    isWritable: (miner: string) => boolean,
    types?: FieldTypes,
  ) {
    this.#isUnion = isUnion(field, types);
    this.field = field;
    this.edit = edit;
    this.needsPlace = edit.kind === 'list' ? edit.add.length > 0 : edit.kind === 'set';
    if (edit.kind !== 'list' || this.#isUnion) return;
    const best = offers.find(({ inherited, fields }) => !inherited && valueIn(fields, field));
    const old = listOf(valueIn(best?.fields, field));
    this.#items = edit.replaces ? edit.add : joined(without(old, edit.remove), edit.add);
    // An item of a read-only list is removed by putting the rest of the list above it.
    const isShorter = this.#items.length > 0 && this.#items.length < old.length;
    this.needsPlace ||= best !== undefined && isShorter && !isWritable(best.miner);
  }

  /** Whether a value in a higher place hides the one that is set. Tags add up instead. */
  get canBeHidden(): boolean {
    return this.needsPlace && !this.#isUnion;
  }

  /** Whether it comes from `unset`, which `--to` confines to one place, and not from `FIELD=`. */
  get isPlainUnset(): boolean {
    return this.edit.kind === 'unset' && !this.edit.blank;
  }

  /** Whether the edit takes this item away from the file's own list. */
  drops(item: string): boolean {
    const { edit } = this;
    if (edit.kind !== 'list') return edit.kind === 'unset';
    return edit.replaces
      ? without([item], edit.add).length > 0
      : without([item], edit.remove).length === 0;
  }

  /** The new value of a place that holds `old`. */
  valueFor(role: Role, old: FieldValue | undefined): FieldValue | null {
    const { edit } = this;
    if (edit.kind === 'unset') return null;
    if (role === 'target' || (role === 'above' && old !== undefined && this.canBeHidden)) {
      if (edit.kind === 'set') return edit.value;
      if (!this.#isUnion) return this.#items;
      return edit.replaces ? edit.add : joined(without(listOf(old), edit.remove), edit.add);
    }
    if (edit.kind === 'set') return old ?? null;
    const unwanted = edit.replaces && this.#isUnion ? without(listOf(old), edit.add) : edit.remove;
    return listOrNull(without(listOf(old), unwanted));
  }
}
