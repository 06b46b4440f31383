/** What `scan` tells a person: what it did, what the index holds, and what to try next. */
import type { IndexOptions } from '../config/config.js';
import type { IndexReader } from '../db/reader.js';
import type { ScanResult } from '../indexer/jobs.js';
import { isDocument } from '../query/kinds.js';
import { commandOf } from './invocation.js';
import { counted, grouped } from './terminal.js';

const KINDS: [RegExp, string][] = [
  [/^image\//, 'image'],
  [/^audio\//, 'audio file'],
  [/^video\//, 'video'],
  [/html/, 'web page'],
];

const WORTH_NAMING = ['title', 'creator', 'tags', 'date', 'latitude'];

function contentsOf(db: IndexReader): string {
  const counts = new Map<string, number>();
  for (const [mime, count] of db.countByMime()) {
    const other = isDocument(mime) ? 'document' : 'other file';
    const kind = KINDS.find(([pattern]) => pattern.test(mime))?.[1] ?? other;
    counts.set(kind, (counts.get(kind) ?? 0) + count);
  }
  return [...counts]
    .sort((a, b) => b[1] - a[1])
    .map(([kind, count]) => counted(count, kind))
    .join(', ');
}

function describeText({ text }: ScanResult, location: IndexOptions): string[] {
  if (!text?.done && !text?.ocr?.done) return [];
  const { done, failed, examples, ocr } = text;
  const parts = [
    done > 0 && `the text of ${counted(done, 'file')}`,
    ocr?.done && `the scans in ${counted(ocr.done, 'file')}`,
  ];
  const read = `Read ${parts.filter(Boolean).join(', and ')}`;
  if (failed === 0) return [`${read}.`];
  const more = failed - examples.length;
  return [
    `${read}. Text is missing or incomplete in ${grouped(failed)}:`,
    ...examples.map(({ path, reason }) => `  ${path}: ${reason}`),
    ...(more > 0 ? [`  and ${grouped(more)} more; see: ${commandOf(location)} status --text`] : []),
  ];
}

export function summarise(result: ScanResult, db: IndexReader, location: IndexOptions): string[] {
  const { seen, mined, unchanged, removed, failed, seconds } = result;
  const counts = Object.entries({ mined, unchanged, removed, 'with errors': failed });
  const lines = [
    `Scanned ${counted(seen, 'file')} in ${seconds.toFixed(1)} s: ${counts.map(([what, count]) => `${grouped(count)} ${what}`).join(', ')}.`,
    ...describeText(result, location),
  ];
  if (db.size === 0)
    return [...lines, 'The index is empty. Hidden files, links and caches are left out.'];
  lines.push(`The index holds ${contentsOf(db)}.`);
  // A rescan that changed nothing is run often and must be quick, and its user knows the rest.
  if (mined === 0) return lines;
  const fields = db.countByField();
  const found = WORTH_NAMING.filter((field) => fields.has(field));
  if (found.length > 0)
    lines.push(
      `Files with ${found.map((field) => `${field}: ${grouped(fields.get(field) ?? 0)}`).join(', ')}.`,
    );
  const tries = [
    ['find WORD', 'search names, titles, tags and descriptions'],
    result.text?.done ? ['search WORD', 'search inside documents too, best first'] : undefined,
    fields.has('tags') ? ['values tags', 'list the tags in use'] : undefined,
    failed > 0 ? ['find has:errors', 'list the files that could not be read whole'] : undefined,
    ['show FILE', 'see all that one file holds'],
    ['serve --open', 'see and tag it all in your browser'],
    ['watch', 'keep the index current'],
  ].filter((line) => line !== undefined);
  return [
    ...lines,
    '',
    'Try next:',
    ...tries.map(([args = '', why]) => `  ${commandOf(location)} ${args.padEnd(17)} ${why}`),
  ];
}
