/** The text of Word, Excel, PowerPoint, Visio and XPS documents, part by part in reading order. */
import { posix } from 'node:path';
import { prefixed } from '../../lib/xml/stream.js';
import { markupListener } from './ooxml-markup.js';
import type { Package } from './package.js';
import { relationshipsOf } from './relationships.js';
import type { Relationship } from './relationships.js';
import { BinaryWorkbook } from './xlsb.js';
import { XmlWorkbook } from './xlsx.js';

const MAIN_KINDS = new Set(['officeDocument', 'document', 'fixedrepresentation']);
const USUAL_MAIN_PARTS = ['word/document.xml', 'xl/workbook.xml', 'ppt/presentation.xml'];

/** The kinds of linked parts that hold text, in the order in which it is written. */
// prettier-ignore
const LINKED = [
  'diagramData', 'drawing', 'chart', 'chartEx', 'chartUserShapes', 'footnotes', 'endnotes',
  'notesSlide', 'comments', 'threadedComment', 'header', 'footer', 'slideLayout', 'slideMaster',
];
const EMBEDDED = new Set(['aFChunk', 'package', 'oleObject']);

export async function mainPartOf(source: Package): Promise<string | undefined> {
  const named = (await relationshipsOf(source, '')).filter(({ kind }) => MAIN_KINDS.has(kind));
  const names = [...named.map(({ part }) => part), ...USUAL_MAIN_PARTS];
  return names.find((name) => source.zip.has(name));
}

/** Writes the XML parts and embedded files that `from` links to, and gives all its links. */
async function writeLinked(
  source: Package,
  from: string,
  fromKind?: string,
): Promise<Relationship[]> {
  const links = await relationshipsOf(source, from);
  for (const wanted of LINKED) {
    // A master lists all its layouts, also those that no slide uses.
    if (fromKind === 'slideMaster' && wanted === 'slideLayout') continue;
    for (const { kind, part } of links)
      if (kind === wanted && !part.endsWith('.bin')) await writePart(source, part, kind);
  }
  for (const { kind, part } of links)
    if (EMBEDDED.has(kind) && source.isNew(part)) await source.embed(part);
  return links;
}

async function writePart(source: Package, part: string, kind?: string): Promise<void> {
  if (!source.isNew(part)) return;
  const isTemplate = kind === 'slideLayout' || kind === 'slideMaster';
  await source.write(part, (flow) => markupListener(flow, isTemplate));
  await writeLinked(source, part, kind);
}

/** The parts that the elements called `element` in `list` link to, in their order. */
async function listedParts(source: Package, list: string, element: string): Promise<string[]> {
  const parts = new Map((await relationshipsOf(source, list)).map(({ id, part }) => [id, part]));
  const items = await source.elements(list, element);
  return items.flatMap((item) => parts.get(prefixed(item, 'id') ?? '') ?? []);
}

/** For a package that has lost its lists: the parts with the usual names, by their numbers. */
const partsNamed = (source: Package, pattern: RegExp): string[] =>
  source.zip.names
    .filter((name) => pattern.test(name))
    .sort((a, b) => a.length - b.length || (a < b ? -1 : 1));

async function writePages(source: Package, listed: string[], usual: RegExp): Promise<void> {
  const parts = listed.length > 0 ? listed : partsNamed(source, usual);
  for (const [index, part] of parts.entries()) {
    source.sink.page(index + 1);
    await writePart(source, part);
  }
}

async function writeWorkbook(source: Package, main: string, links: Relationship[]): Promise<void> {
  const workbook = main.endsWith('.bin') ? new BinaryWorkbook(source) : new XmlWorkbook(source);
  const partOf = (wanted: string): string | undefined =>
    [
      ...links.filter(({ kind }) => kind === wanted).map(({ part }) => part),
      `xl/${wanted}${posix.extname(main)}`,
    ].find((name) => source.zip.has(name));
  const sheets = await workbook.readSheetList(main);
  const [styles, strings] = [partOf('styles'), partOf('sharedStrings')];
  if (styles) await workbook.readStyles(styles);
  if (strings) await workbook.readStrings(strings);
  const parts = new Map(links.map(({ id, part }) => [id, part]));
  const unlisted = partsNamed(source, /^xl\/worksheets\/[^/]+$/).map((part) => ({ part }));
  const listed = sheets.map(({ id, name }) => ({ name, part: parts.get(id) }));
  for (const sheet of [...listed, ...(links.length > 0 ? [] : unlisted)]) {
    if ('name' in sheet) source.sink.write(`${sheet.name}\n`);
    if (!sheet.part || !source.isNew(sheet.part)) continue;
    await workbook.writeSheet(sheet.part);
    // The comments of a binary workbook are not XML, and so are still to be read.
    for (const { kind, part } of await writeLinked(source, sheet.part))
      if (kind === 'comments' && source.isNew(part)) await workbook.writeSheet(part);
  }
}

export async function writeOoxmlText(source: Package, main: string): Promise<void> {
  const links = await relationshipsOf(source, main);
  const has = (wanted: string): boolean => links.some(({ kind }) => kind === wanted);
  const visioPages = links.find(({ kind }) => kind === 'pages')?.part;
  if (has('worksheet') || /^xl\//i.test(main)) await writeWorkbook(source, main, links);
  else if (has('slideMaster') || /^ppt\//i.test(main))
    await writePages(source, await listedParts(source, main, 'sldId'), /^ppt\/slides\/[^/]+$/);
  else if (visioPages)
    await writePages(source, await listedParts(source, visioPages, 'Rel'), /\/page\d+\.xml$/);
  else if (/\.fdseq$/i.test(main)) await writePages(source, [], /\.fpage$/);
  else await writePart(source, main);
}
