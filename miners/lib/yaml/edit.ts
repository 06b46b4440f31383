/** Changes top-level keys of YAML or JSON. The text of every other key stays as it was typed. */
import { Document, isMap, isScalar, isSeq, parseDocument, Scalar, visit, YAMLSeq } from 'yaml';
import type { Pair, ParsedNode, YAMLMap } from 'yaml';
import { decline } from '../../../src/model/changes.js';
import { standardName } from '../../../src/model/fields.js';
import type { FieldTypes } from '../../../src/model/fields.js';
import type { MinerContext } from '../../../src/model/miner.js';
import type { RawValue } from '../../../src/model/record.js';
import type { FieldChanges } from '../../../src/model/scribe.js';
import { lineAt } from '../../../src/text/decode.js';
import { asStrictYaml, readYaml } from './read.js';
import { parseDocuments } from './tree.js';

type ParsedPair = Pair<ParsedNode, ParsedNode | null>;

/** The new value of each key, as the text spells it. Undefined removes the key. */
export type KeyEdits = ReadonlyMap<string, RawValue | undefined>;

const STYLE = {
  lineWidth: 0,
  flowCollectionPadding: false,
  doubleQuotedMinMultiLineLength: Infinity,
};

/** Text that no version of YAML takes for a number, a truth value or null. Dates may be dates. */
const STAYS_TEXT = /^(?!(?:null|true|false|yes|no|on|off|y|n)$)(?:\p{L}|\d{4}-\d\d-\d\d(?:T|$))/iu;

const keyOf = ({ key }: ParsedPair): string => (isScalar(key) ? key.source : '');

function nodeFor(value: RawValue): Document['contents'] {
  const document = new Document(value, { aliasDuplicateObjects: false });
  visit(document, {
    Scalar(_, node) {
      if (typeof node.value !== 'string') node.value = String(node.value);
      else if (!STAYS_TEXT.test(node.value) || /[\p{Cc}\u2028\u2029]/u.test(node.value))
        node.type = Scalar.QUOTE_DOUBLE;
    },
  });
  return document.contents;
}

/** A list keeps its style, and the items that stay keep their comments. */
function replacement(old: unknown, value: RawValue): unknown {
  const fresh = nodeFor(value);
  if (isSeq(old) && isSeq(fresh)) {
    const textOf = (item: unknown): unknown =>
      isMap(item) ? item.get('name') : isScalar(item) ? item.value : item;
    const { items } = old;
    old.items = fresh.items.map(
      (item) => items.find((one) => textOf(one) === textOf(item)) ?? item,
    );
    return old;
  }
  if (fresh && (isScalar(old) || isSeq(old) || isMap(old))) {
    Object.assign(fresh, { comment: old.comment, commentBefore: old.commentBefore });
    if (fresh instanceof YAMLSeq && old.comment) fresh.flow = true;
  }
  return fresh;
}

/** The lines of one key with a new value. `lines` is empty for a new key. */
function rendered(lines: string, key: string, value: RawValue, indent: string): string {
  const document: Document = parseDocument(lines || '{}', { schema: 'failsafe' });
  const map = document.contents as YAMLMap;
  map.flow = false;
  const [pair] = map.items;
  if (pair) pair.value = replacement(pair.value, value);
  else map.add(document.createPair(key, nodeFor(value)));
  // After a value without quotes, `#note` would be read as a part of it.
  visit(document, {
    Node(_, node) {
      node.comment &&= node.comment.replace(/^(?=[^\s#])/, ' ');
    },
  });
  const indentSeq = !new RegExp(`^${indent}- `, 'm').test(lines);
  return document.toString({ ...STYLE, indentSeq }).replace(/(?<![^\n])(?=[^\n])/g, indent);
}

const lineStart = (text: string, at: number): number => text.lastIndexOf('\n', at - 1) + 1;

/** Where a key's lines start and end. Comments below its value belong to what follows. */
function linesOf(text: string, pair: ParsedPair): [number, number] {
  let last = pair.value ?? pair.key;
  while ((isSeq(last) || isMap(last)) && !last.flow) {
    const item = last.items.at(-1) as ParsedNode | ParsedPair;
    last = 'key' in item ? (item.value ?? item.key) : item;
  }
  const end = Math.max(text.slice(0, last.range[1]).trimEnd().length, pair.key.range[1]);
  return [lineStart(text, pair.key.range[0]), text.indexOf('\n', end) + 1];
}

/** `text` is the strict form of `typed`. The lines that stay are taken from `typed`. */
function editBlocks(text: string, typed: string, pairs: ParsedPair[], edits: KeyEdits): string {
  const typedLines = typed.split(/(?<=\n)/);
  const asTyped = (start: number, end: number): string =>
    typedLines.slice(lineAt(text, start) - 1, lineAt(text, end) - 1).join('');
  const [first] = pairs;
  const indent = first ? (/^ */.exec(text.slice(linesOf(text, first)[0]))?.[0] ?? '') : '';
  const left = new Map(edits);
  let [edited, done] = ['', 0];
  for (const pair of pairs) {
    const key = keyOf(pair);
    if (!edits.has(key)) continue;
    const [start, end] = linesOf(text, pair);
    const value = left.get(key);
    left.delete(key);
    edited += asTyped(done, start);
    if (value !== undefined) edited += rendered(text.slice(start, end), key, value, indent);
    done = end;
  }
  const added = [...left].map(([key, value]) =>
    value === undefined ? '' : rendered('', key, value, indent),
  );
  // New keys go before a line that ends the document.
  const rest = asTyped(done, text.length);
  const at = rest.search(/(?:^(?:\.\.\.|---)\s*)?(?![^])/m);
  const end = pairs.length > 0 || rest.startsWith('...', at) ? at : rest.length;
  return edited + rest.slice(0, end) + added.join('') + rest.slice(end);
}

/** JSON stays JSON. */
function editFlow(text: string, map: YAMLMap.Parsed, edits: KeyEdits): string {
  const left = new Map(edits);
  const member = (key: string): string[] => {
    const value = left.get(key);
    left.delete(key);
    return value === undefined ? [] : [`${JSON.stringify(key)}: ${JSON.stringify(value)}`];
  };
  let between = '';
  let done = map.range[0];
  const members = map.items.flatMap((pair) => {
    const [start, end] = [pair.key.range[0], (pair.value ?? pair.key).range[1]];
    between += text.slice(done, start);
    done = end;
    return edits.has(keyOf(pair)) ? member(keyOf(pair)) : [text.slice(start, end)];
  });
  if ((between + text.slice(done, map.range[1])).includes('#'))
    decline('the comments between its braces would be lost; edit it by hand');
  members.push(...[...left.keys()].flatMap(member));
  const gap = /^\{(\s*)/.exec(text.slice(map.range[0]))?.[1] ?? '';
  const isTall = gap.includes('\n');
  const body = `{${gap}${members.join(isTall ? `,${gap}` : ', ')}${isTall ? '\n' : gap}}`;
  return text.slice(0, map.range[0]) + (members.length > 0 ? body : '') + text.slice(map.range[1]);
}

/** `typed` has `\n` line ends. `editsFor` is given its keys. Text that does not parse is declined. */
export async function editYaml(
  typed: string,
  editsFor: (keys: string[]) => KeyEdits,
  context: MinerContext,
): Promise<string> {
  const { entries, errors } = await readYaml(typed, context);
  if (errors[0]) decline(`${errors[0]}; it is left as it is until that is mended`);
  const edits = editsFor(entries.map(({ key }) => key));
  if (edits.size === 0) return typed;
  const whole = typed.replace(/(?<=[^\n])$/, '\n');
  const text = asStrictYaml(whole, context.fields);
  const maps = parseDocuments(text, context.limits).flatMap(({ contents }) =>
    isMap(contents) ? [contents] : [],
  );
  const [first] = maps;
  if (first?.flow) return editFlow(text, first, edits);
  const pairs = maps.flatMap(({ items }) => items);
  return editBlocks(text, whole, pairs, edits);
}

/** Changes to fields as edits of keys. A field stays under the name that the user gave it. */
export function keyEditsFor(keys: string[], changes: FieldChanges, types: FieldTypes): KeyEdits {
  const edits = new Map<string, RawValue | undefined>();
  for (const [field, value] of Object.entries(changes)) {
    const holders = keys.filter((key) => standardName(key, types) === field);
    // Lists are joined when read, but `comment` beside `description` is a key in its own right.
    if (value === null || Array.isArray(value))
      for (const key of holders) edits.set(key, undefined);
    const own = holders.find((key) => key.toLowerCase() === field);
    if (value !== null) edits.set(own ?? holders[0] ?? field, value);
  }
  return edits;
}

/** Whether YAML holds neither keys nor comments. */
export const isBlankYaml = (text: string): boolean => /^(?:\s|---|\.\.\.)*$/.test(text);

/** Gives edited text the line ends that `original` has. */
export function withLineEndsOf(original: string, text: string): string {
  return text.replaceAll('\n', /\r\n?|\n/.exec(original)?.[0] ?? '\n');
}
