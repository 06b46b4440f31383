/** From what the user asks for to checked edits. Nothing here touches a file. */
import { joined, without } from '../model/changes.js';
import { messageOf, MetamineError } from '../model/errors.js';
import { definitionOf, FIELD_NAME, RESERVED_NAMES, standardName, typeOf } from '../model/fields.js';
import type { FieldValue } from '../model/fields.js';
import type { MinerContext } from '../model/miner.js';
import { checkedValue } from '../model/values.js';

/**
 * New values by field, or `FIELD=VALUE` texts. For a list, an array replaces it and a text edits
 * it, as in `+a,-b`. Null removes the field.
 */
export type Assignments = Readonly<Record<string, FieldValue | null>> | readonly string[];

export interface ListEdit {
  kind: 'list';
  add: string[];
  remove: string[];
  /** Whether everything but `add` goes. */
  replaces: boolean;
}

/** A `blank` removal also stops what the file would inherit. */
export type Edit =
  | ListEdit
  | { kind: 'shift'; seconds: number }
  | { kind: 'set'; value: FieldValue }
  | { kind: 'unset'; blank: boolean };

export type Edits = ReadonlyMap<string, Edit>;

/** The edits for a file, given the fields that it holds in places that can be written. */
export type Request = (held: string[]) => Edits;

function refuse(message: string): never {
  throw new MetamineError('USAGE', message);
}

export function fieldNamed(key: string, { fields }: MinerContext): string {
  const field = standardName(key, fields);
  if (RESERVED_NAMES.includes(field)) refuse(`${field} is read-only: it is no field but a fact`);
  if (!FIELD_NAME.test(field) || field in Object.prototype) {
    const rule = 'it must start with a letter, and hold only letters, digits, _ and -';
    refuse(`${JSON.stringify(key)} cannot be the name of a field: ${rule}`);
  }
  return field;
}

const SEPARATOR = /(?<!\\)[,;]/;
/** A comma before a space belongs to a name, as in "Verne, Jules". */
const NAME_SEPARATOR = /(?<!\\)(?:;|,(?! +[^ +=-]))/;

/** A sign holds for the items after it, up to the next sign. */
function editList(
  text: string,
  keepsCommas: boolean | undefined,
  earlier: Edit | undefined,
): ListEdit {
  const replaces = earlier?.kind === 'unset';
  const edit: ListEdit =
    earlier?.kind === 'list' ? earlier : { kind: 'list', add: [], remove: [], replaces };
  let sign = '+';
  for (const part of text.split(keepsCommas ? NAME_SEPARATOR : SEPARATOR)) {
    const [, given, rest = ''] = /^\s*([+=-])?(.*)$/s.exec(part) ?? [];
    if (given === '=' && sign !== '=') Object.assign(edit, { add: [], remove: [], replaces: true });
    sign = given ?? sign;
    const items = [rest.trim().replace(/\\([,;])/g, '$1')].filter(Boolean);
    edit.add = sign === '-' ? without(edit.add, items) : joined(edit.add, items);
    edit.remove = sign === '-' ? joined(edit.remove, items) : without(edit.remove, items);
  }
  if (!edit.replaces && edit.add.length + edit.remove.length === 0) refuse('names no item');
  return edit;
}

const SHIFT = /^([+-])(?=\d)(?:(\d+)w)?(?:(\d+)d)?(?:(\d+)h)?(?:(\d+)m(?:in)?)?(?:(\d+)s)?$/;
const UNIT_SECONDS = [604_800, 86_400, 3600, 60, 1];

/** No date starts with a sign, so every text that does is meant as a shift. */
function shiftOf(text: string): Edit {
  const [, sign, ...counts] =
    SHIFT.exec(text.toLowerCase().replace(/\s/g, '').replace('−', '-')) ?? [];
  if (!sign)
    refuse(`"${text}" is no shift; write it with the units w, d, h, m and s, as in +1h30m`);
  const seconds = UNIT_SECONDS.reduce((sum, unit, at) => sum + unit * Number(counts[at] ?? 0), 0);
  return { kind: 'shift', seconds: sign === '-' ? -seconds : seconds };
}

export function editOf(
  field: string,
  given: FieldValue | null,
  earlier: Edit | undefined,
  { fields: types, limits }: MinerContext,
): Edit {
  if (given === null) return { kind: 'unset', blank: false };
  const text = String(given);
  if (text.includes('\0') || !text.isWellFormed()) refuse('the value is not text in UTF-8');
  if (Buffer.byteLength(text) > limits.value)
    refuse(`the value is over the limit of ${limits.value} bytes (limits.value)`);
  if (text.trim() === '') return { kind: 'unset', blank: !Array.isArray(given) };
  if (typeOf(field, types) === 'multi' && !Array.isArray(given)) {
    const edit = editList(text, definitionOf(field, types)?.keepsCommas, earlier);
    return edit.replaces && edit.add.length === 0 ? { kind: 'unset', blank: false } : edit;
  }
  if (typeOf(field, types) === 'date' && /^\s*[+−-]/.test(text)) {
    if (earlier) refuse('it is named twice; give one date or one shift');
    return shiftOf(text);
  }
  const value = checkedValue(field, given, types) ?? refuse(`"${text}" stands for no value`);
  return Array.isArray(value)
    ? { kind: 'list', add: value, remove: [], replaces: true }
    : { kind: 'set', value };
}

function pairOf(assignment: string): [string, string] {
  const at = assignment.indexOf('=');
  if (at < 0) refuse(`expected FIELD=VALUE, but got ${JSON.stringify(assignment)}`);
  return [assignment.slice(0, at), assignment.slice(at + 1)];
}

/** Throws for a name or value that no file could take, so that none is touched. */
export function parseEdits(assignments: Assignments, context: MinerContext): Edits {
  const pairs = Array.isArray(assignments) ? assignments.map(pairOf) : Object.entries(assignments);
  const edits = new Map<string, Edit>();
  for (const [key, given] of pairs) {
    if (given === undefined) continue;
    const field = fieldNamed(key, context);
    try {
      edits.set(field, editOf(field, given, edits.get(field), context));
    } catch (error) {
      if (!(error instanceof MetamineError)) throw error;
      refuse(`${field}: ${messageOf(error)}`);
    }
  }
  return edits;
}
