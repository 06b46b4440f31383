/**
 * Sections of text as rows. The tsvector has no positions, of which it could hold only 256 for a word,
 * and none above 16,383. It finds the sections that have a phrase's words, and `own` tells their order.
 */
import { inflateSync } from 'node:zlib';
import { GAP, storedSectionOf } from '../../../src/fulltext/cache/stored-section.js';
import type { TextSection } from '../../../src/model/document-text.js';
import { escapeText, unescapeText } from '../facts.js';
import { linesOf } from '../rows.js';
import type { Sql } from '../server.js';
import { shortened } from '../terms.js';

/** A tsvector holds 1 MB, in which a word takes four bytes more than its own. */
const MOST_TERM_BYTES = 1_000_000;

export interface SectionRow {
  text: string;
  place: number;
  page: number | null;
  part: string | null;
  language: string;
  terms: string;
  own: string;
  other: string;
  body: Buffer;
}

/** With spaces of its own, a word is counted also where it follows itself. */
export const spaced = (words: readonly string[]): string =>
  words.length > 0 ? ` ${words.join('  ')} ` : '';

export function sectionRowOf(
  id: Pick<SectionRow, 'text' | 'place'>,
  section: TextSection,
  previous: TextSection | undefined,
): SectionRow {
  const stored = storedSectionOf(section, previous);
  const own = stored.own ? stored.own.split(' ') : [];
  const other = stored.other
    ? stored.other.split(' ').map((word) => (word === GAP ? '' : word))
    : [];
  const words = new Set([...own, ...other].map(shortened));
  words.delete('');
  const terms = [...words].join(' ');
  return {
    ...id,
    page: stored.page ?? null,
    part: stored.part === undefined ? null : escapeText(stored.part),
    language: stored.language,
    terms: Buffer.byteLength(terms) + 4 * words.size > MOST_TERM_BYTES ? '!' : terms,
    own: spaced(own),
    other: spaced(other),
    body: Buffer.from(stored.body),
  };
}

export interface BodyRow {
  page: string | null;
  part: string | null;
  body: Buffer;
}

export const sectionOf = ({ page, part, body }: BodyRow): TextSection => ({
  text: inflateSync(body).toString(),
  ...(page !== null && { page: Number(page) }),
  ...(part !== null && { part: unescapeText(part) }),
});

/** Adds `sign` times the words of the rows in `changed` to the host's. No other word has forms. */
const countWords = (sign: 1 | -1): string => `
  insert into metamine.text_words as old (host, word, sections)
  select $1, word collate "C", ${sign} * count(*) from changed, unnest(tsvector_to_array(terms)) as word
  group by 2 having length(word collate "C") >= 3 and word collate "C" !~ '[0-9]'
  on conflict (host, word) do update set sections = old.sections + excluded.sections`;

const lines = (at: number): string => `string_to_array($${at}, chr(10))`;

/** What an interrupted round has left is not written again. */
const INSERT = `with changed as (
    insert into metamine.text_sections (host, text, place, page, part, language, overflows, terms, own, other, body)
    select $1, text, place, page, part, language, terms is not distinct from '!',
      array_to_tsvector(string_to_array(coalesce(terms, ''), ' ')), coalesce(own, ''), coalesce(other, ''), body
    from unnest($2::uuid[], $3::integer[], $4::bigint[], $5::text[], $6::text[], $7::bytea[],
      ${lines(8)}, ${lines(9)}, ${lines(10)})
      as section (text, place, page, part, language, body, terms, own, other)
    on conflict do nothing returning terms
  ) ${countWords(1)}`;

export async function insertSections(
  sql: Sql,
  host: string,
  rows: readonly SectionRow[],
): Promise<void> {
  if (rows.length === 0) return;
  const lists = (['text', 'place', 'page', 'part', 'language', 'body'] as const).map((name) =>
    rows.map((row) => row[name]),
  );
  const texts = (['terms', 'own', 'other'] as const).map((name) =>
    linesOf(rows.map((row) => row[name])),
  );
  await sql(INSERT, [host, ...lists, ...texts]);
}

const DELETED_AT_ONCE = 200;

/** Deletes some sections of these texts, and says whether any are left. */
export async function deleteSections(
  sql: Sql,
  host: string,
  texts: readonly string[],
): Promise<boolean> {
  const [{ count, unused } = { count: 0, unused: [] }] = await sql<{
    count: number;
    unused: string[];
  }>(
    `with changed as (
      delete from metamine.text_sections where host = $1 and (text, place) in (
        select text, place from metamine.text_sections
        where host = $1 and text = any($2::uuid[]) limit ${DELETED_AT_ONCE})
      returning terms
    ), counted as (${countWords(-1)} returning word, sections)
    select count(*)::integer, array(select word from counted where sections <= 0) as unused from changed`,
    [host, texts],
  );
  await sql('delete from metamine.text_words where host = $1 and word = any($2)', [host, unused]);
  return count === DELETED_AT_ONCE;
}
