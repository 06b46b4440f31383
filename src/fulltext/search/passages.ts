/** Chooses what a hit shows, in an index and in a PostgreSQL database alike. */
import type { TextSection } from '../../model/document-text.js';
import type { FileRecord } from '../../model/record.js';
import type { SearchHit } from '../../model/search-hit.js';
import { textsOf } from '../../query/evaluate/subjects.js';
import { LEAD_LENGTH } from '../cache/stored-section.js';
import type { Wanted } from './marks.js';
import { bestSnippetOf, oneLine, openingOf, snippetOf } from './snippet.js';
import { OTHER_FORM, saturated } from './worths.js';

export type Passage = Omit<SearchHit, 'record' | 'score'>;

/** Where one term stands in one text. */
export interface TermInText {
  rarity: number;
  places: { section: number; count: number; isOtherForm?: boolean }[];
}

/** The section with the rarest terms most often, and how many of the terms it has. */
export function bestSectionOf(
  all: readonly TermInText[],
): { section: number; terms: number } | undefined {
  const sections = new Map<number, { section: number; terms: number; worth: number }>();
  for (const { places, rarity } of all) {
    const worths = new Map<number, number>();
    for (const { section, count, isOtherForm } of places) {
      const worth = saturated(count) * (isOtherForm ? OTHER_FORM : 1);
      worths.set(section, Math.max(worths.get(section) ?? 0, worth));
    }
    for (const [section, worth] of worths) {
      const { terms = 0, worth: before = 0 } = sections.get(section) ?? {};
      sections.set(section, { section, terms: terms + 1, worth: before + rarity * worth });
    }
  }
  return [...sections.values()].sort(
    (a, b) => b.terms - a.terms || b.worth - a.worth || a.section - b.section,
  )[0];
}

/** The section has `held` of the terms. The one before is asked for only where a match starts there. */
export function passageIn(
  { text, otherReadings, ...own }: TextSection,
  held: number,
  terms: readonly Wanted[],
  sectionBefore: () => TextSection | undefined,
): Passage {
  let [found, place] = [snippetOf(text, terms), own];
  const before = (found?.conditions ?? 0) < held && sectionBefore();
  if (before) {
    const lead = oneLine(before.text.slice(-LEAD_LENGTH));
    found = snippetOf(`${lead} ${text}`, terms);
    if (found && found.start < lead.length && before.page) place = { ...own, page: before.page };
  }
  const { snippet, marks } =
    found ?? bestSnippetOf(otherReadings?.split('\n') ?? [], terms) ?? openingOf(text);
  return { snippet, marks, ...place };
}

export function passageInFields(
  record: FileRecord,
  all: readonly (Wanted & { isBare: boolean })[],
): Passage | undefined {
  const { title, content } = record.fields;
  const terms = all.filter(({ isBare }) => isBare || content !== undefined);
  const texts = [title ?? [], textsOf(record, { kind: 'any' })].flat();
  const best = terms.length > 0 ? bestSnippetOf(texts, terms) : undefined;
  return best && { snippet: best.snippet, marks: best.marks };
}
