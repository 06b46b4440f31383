/**
 * Turns what people type into the YAML that they mean, line for line. A value that YAML would cut
 * short, change or refuse gets quotes: `Invoice #42`, `&c.`, `[Letter] to Ann`, `"Dunes" by night`.
 */
import { definitionOf, isLaterField, standardName, typeOf } from '../../../src/model/fields.js';
import type { FieldType, FieldTypes } from '../../../src/model/fields.js';

/** What a text must hold for any line of it to need a change. */
const SIGNS = /[#&*![{"'@`%|>\xa0\u202f]|: .*:(?:\s|$)|: [-?,\]}]/;
/** The indent with any dashes of items, then perhaps a key. */
const LEAD = /^( *(?:- +)*)(?:("[^"]*"|'[^']*'|[^\s"'#&*![{|>-](?:(?! #).)*?) *:(?:[ \t]+|$))?/;
/** Word processors and web pages leave no-break spaces where YAML needs plain ones. */
const BLANK_LEAD = /^[ \xa0\u202f]*(?:-[ \xa0\u202f]+)?(?:[^:#"']*:[ \xa0\u202f]+)?/;
const COMMENT = /(?:^|[ \t]+)#+(?:[ \t\xa0].*)?$/;
const QUOTED = String.raw`(?:"(?:[^"\\]|\\[^])*"|'(?:[^']|'')*')`;
/** `"Dunes" #2` is a title, and `"Dunes" #todo` a title and a comment. */
const WHOLLY_QUOTED = new RegExp(String.raw`^${QUOTED}(?:\s+#(?!\d).*)?\s*$`);
const QUOTED_LIST = new RegExp(String.raw`^${QUOTED}(?:\s*,\s*${QUOTED})+$`);
const EACH_QUOTED = new RegExp(QUOTED, 'g');
const BLOCK_HEADER = /^(?:[&!]\S* +)*[|>][-+\d]{0,2}(?:\s+#.*)?\s*$/;
const NOT_PLAIN = /^(?:[,[\]{}#&*!|>'"%@`]|[-?](?:\s|$))|:(?:\s|$)|\s#/;

const quoted = (text: string): string => `'${text.replaceAll("'", "''")}'`;

/** The length of the bracketed collection that `value` starts with, if that is closed. */
function flowLength(value: string): number | undefined {
  let depth = 0;
  const tokens = new RegExp(String.raw`(?<=[[{,:]\s{0,80})${QUOTED}|\s#\s.*|[[\]{}]`, 'g');
  for (const { 0: token, index } of value.matchAll(tokens)) {
    if (token === '[' || token === '{') depth++;
    else if ((token === ']' || token === '}') && --depth === 0) return index + 1;
  }
  return undefined;
}

/** Undefined if the brackets are part of a text. */
function asCollection(value: string, type: FieldType | undefined): string | undefined {
  const length = flowLength(value);
  if (length === undefined) return value;
  const [flow, rest] = [value.slice(0, length), value.slice(length)];
  if (!/^(?:\s+#(?!\d).*)*\s*$/.test(rest)) return undefined;
  // Cataloguers put a title that they made up in brackets.
  if (type === 'text' && /^\[[^"'\n]+\]$/.test(flow)) return undefined;
  if (!/^\[[^[\]{}"'\n]*#[^[\]{}"'\n]*\]$/.test(flow)) return value;
  const items = flow.slice(1, -1).split(',');
  return `[${items.map((item) => (item.includes('#') ? quoted(item.trim()) : item)).join()}]${rest}`;
}

/** Whether a value starts with an anchor that is used, an alias, or a type such as `!!str`. */
function hasNodeMark(value: string, text: string): boolean {
  const [, sign, name = ''] = /^([&*])([^\s,[\]{}]+)/.exec(value) ?? [];
  if (!sign) return value.startsWith('!!') && /^!![a-z]+(?:\s|$)/.test(value);
  if (sign === '&') return text.includes(`*${name}`) || /^\S+\s+[[{]/.test(value);
  // An alias of nothing is reported, so that no edit turns one into text by dropping its anchor.
  return /^[\w.-]+$/.test(name) && value.replace(COMMENT, '').trimEnd() === `*${name}`;
}

/** `value` runs to the end of its last line. */
function mendValue(value: string, type: FieldType | undefined, text: string): string {
  if (WHOLLY_QUOTED.test(value) || hasNodeMark(value, text)) return value;
  const collection = /^[[{]/.test(value) ? asCollection(value, type) : undefined;
  if (collection !== undefined) return collection;
  // No number or date holds a `#`, so there it starts a comment as in YAML.
  if ((type === 'number' || type === 'date') && /^[^#].*\s#/.test(value)) return value;
  // Within quotes, `# ` is text.
  const masked = /^["']/.test(value)
    ? value.replace(EACH_QUOTED, (it) => 'q'.repeat(it.length))
    : value;
  const written = value.slice(0, COMMENT.exec(masked)?.index).trimEnd();
  const rest = value.slice(written.length);
  if (type === 'multi' && QUOTED_LIST.test(written)) return `[${written}]${rest}`;
  if (!NOT_PLAIN.test(written) || /\s#\s/.test(masked.slice(0, written.length))) return value;
  // A further key on a later line is a slip of indentation, which is reported.
  if (/\n.*:(?:\s|$)/.test(written)) return value;
  return quoted(written) + rest.replace(/^\s+$/, '');
}

/** The index after the lines that are indented by more than `indent`, from `from` on. */
function endOfBlock(lines: readonly string[], from: number, indent: number): number {
  let end = from;
  for (let at = from; at < lines.length; at++) {
    const start = lines[at]?.search(/\S/) ?? -1;
    if (start > indent) end = at + 1;
    else if (start >= 0) break;
  }
  return end;
}

/** The number of lines, and all that YAML reads as it was meant, stay as they are. */
export function mendTyped(text: string, types: FieldTypes): string {
  if (!SIGNS.test(text) || /^\s*[{[]/.test(text)) return text;
  const lines = text.split('\n');
  let top: number | undefined;
  for (let at = 0; at < lines.length; at++) {
    const line = (lines[at] ?? '').replace(BLANK_LEAD, (lead) =>
      lead.replace(/^[\s-]+|\s+$/g, (blank) => blank.replace(/[\xa0\u202f]/g, ' ')),
    );
    const [lead = '', dashes = '', key] = LEAD.exec(line) ?? [];
    const isItem = dashes.includes('-');
    if (key === undefined && !isItem) continue;
    lines[at] = line;
    top ??= dashes.length;
    const first = line.slice(lead.length);
    const indent = key === undefined ? dashes.lastIndexOf('-') : dashes.length;
    let end = endOfBlock(lines, at + 1, indent);
    if (BLOCK_HEADER.test(first)) {
      at = end - 1;
      continue;
    }
    while (end > at + 1 && /^\s*(?:#|$)/.test(lines[end - 1] ?? '')) end--;
    // A comment or an anchor may stand before the lines of a list or a mapping.
    const isBeforeBlock = end > at + 1 || (key !== undefined && /^ *- /.test(lines[at + 1] ?? ''));
    if (first === '' || (isBeforeBlock && /^(?:#|[&!]\S*\s*(?:#|$))/.test(first))) continue;
    const isField = key !== undefined && !isItem && dashes.length === top;
    const field = isField ? standardName(key, types) : '';
    // A list may be older than the field of its name, and stays one.
    const type =
      isLaterField(field) && definitionOf(field, types) ? undefined : typeOf(field, types);
    const value = [first, ...lines.slice(at + 1, end)].join('\n');
    const mended = (lead + mendValue(value, type, text)).split('\n');
    for (const [offset, part] of mended.entries()) lines[at + offset] = part;
    at = end - 1;
  }
  return lines.join('\n');
}
