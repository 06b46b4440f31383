/** Turns a cell into an edit, if it differs from the value that the file has. */
import { editOf, fieldNamed } from '../edit/request.js';
import type { Edit } from '../edit/request.js';
import { unguarded } from '../export/csv.js';
import { listOf, without } from '../model/changes.js';
import { definitionOf, isUnion, typeOf } from '../model/fields.js';
import type { FieldType, FieldValue } from '../model/fields.js';
import type { MinerContext } from '../model/miner.js';
import { checkedValue } from '../model/values.js';
import { lookOf } from '../text/western.js';
import { respellsDate, withYearFirst } from './respelled-dates.js';
import type { DayOrder } from './respelled-dates.js';
import { decimalMarkOf, lostCharacters, plain, respellsText } from './respelled.js';
import type { DecimalMark } from './respelled.js';
import { refuse } from './table.js';
import type { Table } from './table.js';

/** A cell beside what the file has. */
export interface Comparison {
  field: string;
  given: unknown;
  old: FieldValue | undefined;
}

export type Verdict = 'same' | 'respelled' | 'empty' | 'differs';

const SPREADSHEET_ERROR = /^(?:#[A-Z/0]{2,12}[!?]|#N\/?[AV]|#{3,}|(?:Err|Fehler):\d{3})$/;
const EXPONENT = /^-?\d(?:[.,]\d+)?E\+\d\d+$/;
const GROUPS_OR_DECIMALS = /^[+-]?[1-9]\d{0,2}([.,])\d{3}$/;

const exported = (value: FieldValue | undefined): string => plain(listOf(value).join('; '));
const isBlank = (value: unknown): boolean =>
  [value].flat().every((item) => item === null || (typeof item === 'string' && item.trim() === ''));

/** The items of a cell. One that the list has already stays whole, whatever marks it holds. */
function itemsOf(text: string, old: string[], keepsCommas = false): string[] {
  const known = old
    .toSorted((a, b) => b.length - a.length)
    .map((item) => [plain(item), item] as const);
  const items: string[] = [];
  const isPlainList = !keepsCommas && !text.includes(';');
  for (let rest = text, separator = ''; rest !== '';) {
    const isWhole = (item: string): boolean =>
      rest.startsWith(item) &&
      (keepsCommas ? /^\s*(?:;|$)/ : /^\s*(?:[,;]|$)/).test(rest.slice(item.length));
    const [typed = '', item] = known.find(([one]) => isWhole(one)) ?? [
      (isPlainList || separator === ',' ? /^[^,;]*/ : /^[^;]*/).exec(rest)?.[0],
    ];
    items.push(item ?? old.find((one) => lostCharacters(typed.trim(), plain(one))) ?? typed.trim());
    rest = rest.slice(typed.length).trimStart();
    [separator, rest] = [rest.slice(0, 1), rest.slice(1).trimStart()];
  }
  return [...new Set(items.filter(Boolean))];
}

/** Reads the cells of one file. Every cell is judged before any is read, as they tell how the others are spelled. */
export class CellReader {
  readonly #context: MinerContext;
  readonly #isCsv: boolean;
  readonly #isEncodingInDoubt: boolean;
  readonly #orders = new Set<DayOrder>();
  readonly #marks = new Set<DecimalMark>();
  #losesCharacters = false;

  constructor(context: MinerContext, { isCsv, isEncodingInDoubt }: Omit<Table, 'rows'>) {
    this.#context = context;
    this.#isCsv = isCsv;
    this.#isEncodingInDoubt = isEncodingInDoubt;
  }

  #typeOf({ field, old, given }: Comparison): FieldType {
    const isList = Array.isArray(old) || Array.isArray(given);
    return typeOf(field, this.#context.fields) ?? (isList ? 'multi' : 'text');
  }

  judge(comparison: Comparison): Verdict {
    const { given, old } = comparison;
    if (isBlank(given)) return old === undefined ? 'same' : 'empty';
    if (!this.#isCsv) {
      const spelled = (value: unknown): string =>
        JSON.stringify(value ?? null).replaceAll('\\r', '');
      return spelled(given) === spelled(old) ? 'same' : 'differs';
    }
    const [cell, was, type] = [plain(String(given)), exported(old), this.#typeOf(comparison)];
    // A cell as we wrote it says nothing of the spreadsheet, which may have taken it for text.
    if (cell === was || plain(cell) === was) return 'same';
    const mark = type === 'number' && decimalMarkOf(cell);
    if (mark) this.#marks.add(mark);
    const date = respellsDate(cell, was);
    if (date?.order && type === 'date') this.#orders.add(date.order);
    if (date) return 'respelled';
    if (type === 'date') return cell === `01/01/${was}` ? 'respelled' : 'differs';
    this.#losesCharacters ||= cell.includes('?') && lostCharacters(cell, was);
    return respellsText(cell, was) ? 'respelled' : 'differs';
  }

  #numberIn(cell: string, field: string): string {
    const mark = GROUPS_OR_DECIMALS.exec(cell)?.[1];
    if (!mark) return cell;
    const highest = definitionOf(field, this.#context.fields)?.range?.[1] ?? Infinity;
    const isDecimal =
      this.#marks.size === 1
        ? this.#marks.has(mark as DecimalMark)
        : mark === '.' && this.#marks.size === 0;
    if (isDecimal || highest < 1000) return cell.replace(',', '.');
    return refuse(`"${cell}" is ambiguous; write it without grouping, or with a fourth decimal`);
  }

  /** Refuses what a spreadsheet has spoiled, and settles what only the whole file can tell. */
  #textIn(comparison: Comparison): string {
    const { field, given, old } = comparison;
    const [cell, type, was] = [plain(String(given)), this.#typeOf(comparison), exported(old)];
    if (SPREADSHEET_ERROR.test(cell)) refuse(`${cell} is a spreadsheet's error, not a value`);
    const [order, other] = this.#orders;
    if (type === 'date') return order && !other ? withYearFirst(cell, order) : cell;
    if (EXPONENT.test(cell) && type !== 'number')
      refuse(`${cell} has lost digits; format the column as text, and type it again`);
    if (type === 'number') return this.#numberIn(cell.normalize('NFKC'), field);
    const marks = (text: string): number => text.split('?').length;
    const lacking = Array.from(was).filter((char) => char > '\xff' && !cell.includes(char));
    const isLost = marks(cell) > marks(was) && (this.#losesCharacters || /\?[?\p{L}]/u.test(cell));
    if (type === 'text' && isLost && lacking.length > 0)
      refuse(`a ? stands where the value has ${lacking[0]}; save the file as CSV in UTF-8`);
    return type === 'text' ? unguarded(String(given).trim()) : cell;
  }

  /** For a cell that differs. Undefined if it means the old value all the same. */
  editOf(comparison: Comparison): Edit | undefined {
    const { field, old } = comparison;
    const { fields: types } = this.#context;
    const type = this.#typeOf(comparison);
    fieldNamed(field, this.#context);
    if (this.#isEncodingInDoubt && lookOf(String(comparison.given)) !== 'western')
      refuse('its encoding is not known; save the file as UTF-8, or set encoding in the config');
    let given = this.#isCsv ? this.#textIn(comparison) : comparison.given;
    if (type === 'multi' && typeof given === 'string')
      given = itemsOf(given, listOf(old), definitionOf(field, types)?.keepsCommas);
    if (type === 'date' && typeof given === 'string' && /^[+-]/.test(given))
      refuse(`"${given}" is not a date; shift dates with: metamine set`);
    const value = checkedValue(field, given, types) ?? refuse('it stands for no value');
    const edit = editOf(field, value, undefined, this.#context);
    if (edit.kind !== 'list' || !isUnion(field, types))
      return exported(value) === exported(old) ? undefined : edit;
    // The cell shows inherited items too, which must not be copied into the file.
    const [add, remove] = [without(edit.add, listOf(old)), without(listOf(old), edit.add)];
    return add.length + remove.length > 0
      ? { kind: 'list', add, remove, replaces: false }
      : undefined;
  }
}
