/** What could stand at the caret. A value replaces its whole condition, as it may need another operator. */
import { folderOf } from '../fs/paths.js';
import { codeOf } from '../model/errors.js';
import { aliasesOf, definitionOf } from '../model/fields.js';
import type { FieldTypes } from '../model/fields.js';
import { kindNames } from '../query/kinds.js';
import { fold } from '../text/words.js';
import type { CompletionRequest, Completions } from './answers.js';
import { caretIn } from './caret.js';
import type { Caret } from './caret.js';
import type { Collection, Matches } from './collection.js';
import { folderCondition, nameText } from './conditions.js';
import { valuesFor } from './facets.js';
import { partingFolders, subfoldersOf } from './folders.js';

type Item = Completions['items'][number];

const MOST_ITEMS = 20;

/** Less than this fits too many aliases and labels. */
const SHORTEST_ALIAS = 3;

/** A bare word of this length is also looked for among the values of these fields. */
const SHORTEST_VALUE = 2;
const NAMING_FIELDS = ['tags', 'people', 'city', 'country'];
const VALUES_OF_EACH = 3;

/** What a query can name besides fields, and whether `has:` takes it. */
const KEYS: [name: string, label: string, isOptional?: true][] = [
  ['type', 'Kind of file'],
  ['in', 'In a folder'],
  ['year', 'Year'],
  ['month', 'Month'],
  ['content', 'Text of the file'],
  ['name', 'File name'],
  ['ext', 'Extension', true],
  ['size', 'Size'],
  ['has', 'Has a field'],
  ['near', 'Near a position'],
  ['mtime', 'Modified'],
  ['indexed', 'Indexed'],
  ['path', 'Path'],
  ['mime', 'MIME type'],
  ['host', 'Host'],
  ['errors', 'Errors', true],
];

const KEYWORDS = { OR: 'Either side', AND: 'Both sides', NOT: 'Without what follows' };

/** These have about one value for each file, or none that can be listed. */
const UNLISTED = /^(?:name|path|id|size|mtime|indexed|near|content|date|latitude|longitude)$/;

/** The names that fit, each with `textOf` it. Those that start as typed come before aliases and labels. */
function names(
  fields: FieldTypes,
  keys: typeof KEYS,
  typed: string,
  textOf: (name: string) => string,
): Item[] {
  const own = Object.keys(fields).filter((name) => !KEYS.some(([key]) => key === name));
  const all = [...keys, ...own.map((name) => [name, definitionOf(name, fields)?.label] as const)];
  const starts = (text: string): boolean => fold(text).startsWith(typed);
  const otherwise = all.filter(
    ([name, label = '']) =>
      typed.length >= SHORTEST_ALIAS &&
      !starts(name) &&
      [...aliasesOf(name), ...label.split(' ')].some(starts),
  );
  return [...all.filter(([name]) => starts(name)), ...otherwise].map(([name, detail]) => ({
    text: textOf(nameText(name)),
    label: name,
    ...(detail && { detail }),
  }));
}

/** `followsCondition` says whether there is something for OR and AND to join. */
const keywords = (typed: string, followsCondition: boolean): Item[] =>
  Object.entries(KEYWORDS)
    .filter(
      ([word]) => typed && fold(word).startsWith(typed) && (followsCondition || word === 'NOT'),
    )
    .map(([word, detail]) => ({ text: `${word} `, label: word, detail }));

async function values(
  matches: Matches,
  name: string,
  start: string,
  limit: number,
): Promise<Item[]> {
  const found = await valuesFor(matches, name, { start, limit });
  return found.map(({ value, count, condition }) => ({
    text: condition,
    label: String(value),
    count,
  }));
}

async function folders({ listing }: Matches, typed: string): Promise<Item[]> {
  const all = await listing.folders();
  const parent = typed.endsWith('/') ? typed.slice(0, -1) || '/' : folderOf(typed);
  const found = typed.startsWith('/')
    ? subfoldersOf(parent, all).filter(({ value }) => fold(value).startsWith(fold(typed)))
    : partingFolders(all.filter(({ value }) => fold(value).includes(fold(typed))));
  return found
    .slice(0, MOST_ITEMS)
    .map(({ value, count }) => ({ text: folderCondition(value), label: value, count }));
}

/** Reads the matches of the rest of the query, so that a count says what the choice will find. */
async function among(
  collection: Collection,
  rest: string,
  names: string[],
  read: (matches: Matches) => Promise<Item[]>,
): Promise<Item[]> {
  // Where the rest has alternatives, it does not narrow what the condition finds.
  for (const q of new Set([/\sOR\s|\|/i.test(rest) ? '' : rest, ''])) {
    try {
      return await collection.read(q, names, read);
    } catch (error) {
      if (codeOf(error) !== 'QUERY') throw error;
    }
  }
  return [];
}

async function forWord(
  collection: Collection,
  q: string,
  caret: Caret,
  rest: string,
): Promise<Item[]> {
  const typed = fold(caret.typed);
  const fields = await collection.fields();
  const followsCondition = /[^\s(-]\s+$/.test(q.slice(0, caret.start));
  const items = [
    ...names(fields, KEYS, typed, (name) => `${name}:`),
    ...keywords(typed, followsCondition),
  ];
  if (typed.length < SHORTEST_VALUE || caret.wordEnd < caret.end) return items;
  const used = NAMING_FIELDS.filter((name) => Object.hasOwn(fields, name));
  const found = await among(collection, rest, used, async (matches) => {
    const lists: Item[] = [];
    for (const name of used) {
      const detail = definitionOf(name)?.label;
      for (const item of await values(matches, name, typed, VALUES_OF_EACH))
        lists.push({ ...item, detail });
    }
    return lists;
  });
  return [...items, ...found];
}

async function forValue(
  collection: Collection,
  { field, typed }: Required<Caret>,
  rest: string,
): Promise<Item[]> {
  const [name, start] = [field.name.toLowerCase(), fold(typed)];
  if (/[<>]/.test(field.operator) || UNLISTED.test(name)) return [];
  if (name === 'in') return among(collection, rest, [], (matches) => folders(matches, typed));
  if (name === 'has') {
    const keys = KEYS.filter(([, , isOptional]) => isOptional);
    return names(await collection.fields(), keys, start, (known) => `has:${known}`);
  }
  const items = await among(collection, rest, [field.name], (matches) =>
    values(matches, field.name, start, MOST_ITEMS),
  );
  const kinds = (name === 'type' ? kindNames() : [])
    .filter((kind) => kind.startsWith(start) && !items.some(({ label }) => label === kind))
    .map((kind) => ({ text: `type:${kind}`, label: kind }));
  const sign = field.operator === '!=' ? '-' : '';
  return [...items, ...kinds].map((item) => ({ ...item, text: sign + item.text }));
}

export async function complete(
  collection: Collection,
  { q, at }: CompletionRequest,
): Promise<Completions> {
  const caret = caretIn(q, Math.min(at, q.length));
  const { start, end, wordEnd, field } = caret;
  const rest = `${q.slice(0, start).replace(/(?:-|\bNOT\s+)+$/, '')} ${q.slice(end)}`;
  const items = await (field
    ? forValue(collection, { ...caret, field }, rest)
    : forWord(collection, q, caret, rest));
  return { start, end: wordEnd, items: items.slice(0, MOST_ITEMS) };
}
