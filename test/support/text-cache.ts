/** An index whose files have texts that a test chooses, with any pages and parts. */
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { IndexWriter } from '../../src/db/writer.js';
import { storedSectionOf } from '../../src/fulltext/cache/stored-section.js';
import { TextWriter } from '../../src/fulltext/cache/writer.js';
import { find, scan, search } from '../../src/index.js';
import { page, write } from './sandbox.js';

export const sectionsOf = (text) =>
  [text].flat().map((section) => (typeof section === 'string' ? { text: section } : section));

/** Gives the text's id. */
export function writeText(writer, key, text) {
  const [id, sections] = [writer.beginText(), sectionsOf(text)];
  sections.forEach((section, at) =>
    writer.addSection(id, storedSectionOf(section, sections[at - 1])),
  );
  return writer.finishText(id, key, []).id;
}

export const entry = (id, path, text?, state = 'done') =>
  ({ id, path, stamp: 'stamp', state, text, problems: [] }) as const;

/** `files` has `{ text, title, head }` for each name. The name gets `.html`, which results leave out. */
export async function indexWithTexts(files: Record<string, { text?; title?; head? }>) {
  const home = realpathSync(mkdtempSync(join(tmpdir(), 'metamine-test-')));
  const [tree, index] = [join(home, 'tree'), join(home, 'index')];
  for (const [name, { title = '', head }] of Object.entries(files))
    write(join(tree, `${name}.html`), page(title, head));
  await scan(tree, { index, config: { text: false } });
  const db = await IndexWriter.open(index);
  const identity = db.identify();
  const writer = TextWriter.follow(index, identity);
  writer.transact(() => {
    for (const [name, { text }] of Object.entries(files)) {
      const { id, path } = db.recordAt(join(tree, `${name}.html`))!;
      writer.putFile(entry(id, path, text === undefined ? text : writeText(writer, name, text)));
    }
    writer.setCursor(db.head);
  });
  writer.close();
  await db.close();

  const notes: string[] = [];
  const options = { index, config: {}, onNote: (note) => notes.push(note) };
  const nameOf = ({ path }) => basename(path, '.html');
  async function hits(query, more = {}) {
    const all = [];
    for await (const hit of search(query, { ...options, ...more }))
      all.push({ ...hit, name: nameOf(hit.record) });
    return all;
  }
  return {
    ...{ home, tree, index, identity, options, notes, hits },
    ranked: async (query, more?) => (await hits(query, more)).map(({ name }) => name),
    async found(query) {
      const names: string[] = [];
      for await (const record of find(query, options)) names.push(nameOf(record));
      return names.sort();
    },
    remove: () => rmSync(home, { recursive: true, force: true }),
  };
}

/** A hit's snippet with its marks in brackets. */
export const marked = ({ snippet, marks }) =>
  marks.reduceRight(
    (text, [start, end]) => `${text.slice(0, start)}[${text.slice(start, end)}]${text.slice(end)}`,
    snippet,
  );
