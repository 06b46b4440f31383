import { asCount, asDictionary, asList, damaged } from './objects.js';
import type { Dictionary } from './objects.js';
import type { Source } from './source.js';

/** An object lies at an offset or in an object stream, or it was deleted. */
export type Place = { offset: number } | { container: number } | null;

export interface ObjectIndex {
  readonly trailer: Dictionary;
  find(number: number): Place | undefined;
}

const MOST_SECTIONS = 10_000;
const ENTRY = /^(\d+) +\d+ +([nf])\s*/;

/** A table's entries have one width, so only those asked for are read. */
function readTable(source: Source, offset: number, shift: number): ObjectIndex {
  const runs: { first: number; count: number; start: number; width: number }[] = [];
  for (;;) {
    const run = source.parse(offset, (parser, origin) => {
      const word = parser.word();
      if (word === 'trailer') return asDictionary(parser.value());
      const [first, count] = [word, parser.word()].map((text) => asCount(parseInt(text)));
      parser.peek();
      const entry = count ? ENTRY.exec(parser.text.slice(parser.at, parser.at + 30))?.[0] : '';
      if (first === undefined || count === undefined || entry === undefined) return undefined;
      // What follows a lone entry may be indented, and a longer run shows the true width.
      const width = count === 1 ? entry.trimEnd().length : entry.length;
      // Some writers number the table from 1, though it starts with the free object 0.
      const isOffByOne = first === 1 && runs.length === 0 && entry.startsWith('0000000000 65535 f');
      return { first: isOffByOne ? 0 : first, count, start: origin + parser.at, width };
    });
    if (!run) damaged('the cross-reference table is broken');
    if (run instanceof Map) return { trailer: run, find };
    runs.push(run);
    offset = run.start + run.count * run.width;
  }

  function find(number: number): Place | undefined {
    const run = runs.find(({ first, count }) => number >= first && number < first + count);
    if (!run) return undefined;
    const entry = source.parse(run.start + (number - run.first) * run.width, ({ text, at }) =>
      ENTRY.exec(text.slice(at, at + 30)),
    );
    if (!entry) damaged('the cross-reference table is broken');
    const stored = Number(entry[1]);
    return entry[2] === 'n' && stored > 0 ? { offset: stored + shift } : null;
  }
}

function readStream(source: Source, offset: number, shift: number): ObjectIndex {
  const object = source.objectAt(offset);
  const trailer = asDictionary(object?.value);
  if (!object || !trailer?.has('W')) damaged('the cross-reference table is not where it should be');
  const counts = (key: string): number[] => asList(trailer.get(key)).map((n) => asCount(n) ?? 0);
  const [typeWidth = 0, valueWidth = 0, lastWidth = 0] = counts('W');
  const width = typeWidth + valueWidth + lastWidth;
  const runs = trailer.has('Index') ? counts('Index') : [0, ...counts('Size')];
  let rows: Buffer | undefined;

  const placeAt = (start: number): Place => {
    const bytes = (rows ??= source.streamOf(object, (value) => value ?? null));
    if (width > 32 || start + width > bytes.length) damaged('a cross-reference stream is broken');
    const field = (at: number, length: number): number =>
      bytes.subarray(at, at + length).reduce((sum, byte) => sum * 256 + byte, 0);
    const type = typeWidth === 0 ? 1 : field(start, typeWidth);
    const value = field(start + typeWidth, valueWidth);
    return type === 1 ? { offset: value + shift } : type === 2 ? { container: value } : null;
  };

  function find(number: number): Place | undefined {
    for (let run = 0, row = 0; run < runs.length; run += 2) {
      const [first, count] = [runs[run] ?? 0, runs[run + 1] ?? 0];
      if (number >= first && number < first + count) return placeAt((row + number - first) * width);
      row += count;
    }
    return undefined;
  }
  return { trailer, find };
}

function readSection(source: Source, offset: number, shift: number): ObjectIndex {
  const tableAt = source.parse(offset + shift, (parser, origin) =>
    parser.word() === 'xref' ? origin + parser.at : undefined,
  );
  if (tableAt === undefined) return readStream(source, offset + shift, shift);
  const table = readTable(source, tableAt, shift);
  const streamAt = asCount(table.trailer.get('XRefStm'));
  if (streamAt === undefined) return table;
  // A hybrid file marks its compressed objects as deleted, for the sake of old viewers.
  let stream: ObjectIndex | undefined;
  const find = (number: number): Place | undefined =>
    table.find(number) ??
    (stream ??= readStream(source, streamAt + shift, shift)).find(number) ??
    table.find(number);
  return { trailer: table.trailer, find };
}

function lastStart({ file }: Source, reach: number): number | undefined {
  const tail = file.read(Math.max(0, file.size - reach), reach).toString('latin1');
  const digits = /^startxref\s*(\d+)/.exec(tail.slice(tail.lastIndexOf('startxref')))?.[1];
  return digits === undefined ? undefined : Number(digits);
}

/**
 * The file's cross-reference sections, newest first. An older one is read only when an object is
 * in no newer one. `shift` is the length of any junk that offsets do not count.
 */
export function readXref(source: Source, shift: number): ObjectIndex {
  const start = lastStart(source, 128) ?? lastStart(source, 65_536);
  if (start === undefined) damaged('its end is missing');
  const newest = readSection(source, start, shift);
  const sections = [newest];
  const seen = new Set([start]);

  function older({ trailer }: ObjectIndex): ObjectIndex | undefined {
    const offset = asCount(trailer.get('Prev'));
    if (!offset) return undefined;
    if (seen.has(offset)) damaged('its cross-reference sections form a loop');
    if (seen.add(offset).size > MOST_SECTIONS) damaged(`it has over ${MOST_SECTIONS} revisions`);
    const section = readSection(source, offset, shift);
    sections.push(section);
    return section;
  }

  function find(number: number): Place | undefined {
    let section: ObjectIndex | undefined = newest;
    for (let age = 1; section; section = sections[age++] ?? older(section)) {
      const place = section.find(number);
      if (place !== undefined) return place;
    }
    return undefined;
  }
  return { trailer: newest.trailer, find };
}
