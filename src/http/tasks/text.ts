/** A part of a file's text, from the text cache, with the words of a query marked. */
import type { WorkspaceParts } from '../../api/workspace-parts.js';
import { TextReader } from '../../fulltext/cache/reader.js';
import { sectionsAt } from '../../fulltext/cache/sections-at.js';
import type { TextSection } from '../../model/document-text.js';
import type { RankedSearch } from '../../workspace/text-search.js';
import type { TextPage } from '../messages.js';

export interface TextRequest extends Omit<TextSection, 'text'> {
  id: number;
  q: string;
  /** The number of the first section; or, after a `-`, of the one that follows the last. */
  cursor?: string;
}

/** A page ends with the section that reaches either. */
const ENOUGH = { characters: 30_000, sections: 200 };

function take(reader: TextReader, ids: number[]): TextSection[] {
  const sections: TextSection[] = [];
  let length = 0;
  for (const id of ids.slice(0, ENOUGH.sections)) {
    const section = reader.section(id);
    sections.push(section);
    if ((length += section.text.length) >= ENOUGH.characters) break;
  }
  return sections;
}

function pageOf(
  reader: TextReader,
  text: number,
  request: TextRequest,
  search: RankedSearch,
): TextPage {
  const ids = reader.sectionIds(text);
  function firstMatch(): number {
    const atPlace = request.page || request.part ? sectionsAt(reader, text, request) : [];
    const wanted = atPlace.length > 0 ? atPlace : ids;
    const matching = search.matchingSections(text);
    return Math.max(0, ids.indexOf(wanted.find((id) => matching.has(id)) ?? wanted[0] ?? 0));
  }
  const edge = Math.min(
    request.cursor ? Math.abs(Number(request.cursor)) : firstMatch(),
    ids.length,
  );
  const goesBack = request.cursor?.startsWith('-');
  const sections = goesBack
    ? take(reader, ids.slice(0, edge).reverse()).reverse()
    : take(reader, ids.slice(edge));
  const start = goesBack ? edge - sections.length : edge;
  const end = start + sections.length;
  return {
    sections: sections.map((section) => ({ ...section, marks: search.marksIn(section.text) })),
    cursor: end < ids.length ? String(end) : undefined,
    previous: start > 0 ? `-${start}` : undefined,
  };
}

/** A file whose text has not been read has no sections. */
export async function textPage(parts: WorkspaceParts, request: TextRequest): Promise<TextPage> {
  const search = await (
    await parts.queries()
  ).rankedSearch(request.q, [], { onNote: () => undefined });
  let reader: TextReader | undefined;
  try {
    reader = TextReader.open(parts.index.folder);
    // The cache of an index that was rebuilt knows other files by these ids.
    const isCurrent = reader?.indexIdentity === search.source.place.identity;
    const text = isCurrent ? reader?.file(request.id)?.text : undefined;
    return reader && text !== undefined ? pageOf(reader, text, request, search) : { sections: [] };
  } finally {
    reader?.close();
    await search.close();
  }
}
