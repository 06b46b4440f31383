/** Huge files, each with its metadata at the far end. They are sparse, so they cost no disk space. */
import { closeSync, openSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { openWorkspace } from '../src/api/workspace.js';
import { quantile } from './figure.js';
import type { Bench, Figure } from './figure.js';

/** A file's start, and what follows the gap at `size`. */
type Ends = (size: number) => [Buffer, Buffer];

const TITLE = 'Far end';

function words(...numbers: number[]): Buffer {
  const bytes = Buffer.alloc(numbers.length * 4);
  numbers.forEach((number, at) => bytes.writeUInt32BE(number, at * 4));
  return bytes;
}

function box(type: string, ...parts: Buffer[]): Buffer {
  const body = Buffer.concat(parts);
  return Buffer.concat([words(body.length + 8), Buffer.from(type, 'latin1'), body]);
}

const video: Ends = (size) => {
  const brand = box('ftyp', Buffer.from('isom\0\0\0\0isom'));
  const length = size - brand.length;
  const title = box('ilst', box('\xa9nam', box('data', words(1, 0), Buffer.from(TITLE))));
  const handler = box('hdlr', words(0, 0), Buffer.from('mdir'), Buffer.alloc(13));
  return [
    Buffer.concat([
      brand,
      words(1),
      Buffer.from('mdat'),
      words(Math.floor(length / 2 ** 32), length % 2 ** 32),
    ]),
    box(
      'moov',
      box('mvhd', words(0, 0, 0, 1000, 3_600_000), Buffer.alloc(80)),
      box('udta', box('meta', words(0), handler, title)),
    ),
  ];
};

const pdf: Ends = (size) => {
  const opening = (length: number): string =>
    `%PDF-1.4\n1 0 obj\n<< /Length ${String(length).padStart(10, '0')} >>\nstream\n`;
  const objects = [
    '/Type /Catalog /Pages 3 0 R',
    '/Type /Pages /Kids [4 0 R] /Count 1',
    '/Type /Page /Parent 3 0 R /Contents 1 0 R',
    `/Title (${TITLE})`,
  ];
  const offsets = [9];
  let tail = '\nendstream\nendobj\n';
  for (const object of objects)
    tail += `${offsets.push(size + tail.length)} 0 obj\n<< ${object} >>\nendobj\n`;
  const table = offsets.map((offset) => `${String(offset).padStart(10, '0')} 00000 n \n`).join('');
  tail += `xref\n0 6\n0000000000 65535 f \n${table}trailer\n<< /Size 6 /Root 2 0 R /Info 5 0 R >>\nstartxref\n${size + tail.length}\n%%EOF\n`;
  return [Buffer.from(opening(size - opening(0).length)), Buffer.from(tail)];
};

const tiff: Ends = (size) => {
  const [LONG, ASCII] = [4, 2];
  const entry = (tag: number, type: number, count: number, value: number): Buffer =>
    words(tag * 2 ** 16 + type, count, value);
  const text = Buffer.from(`${TITLE}\0`);
  const entries = [
    entry(256, LONG, 1, 16_000),
    entry(257, LONG, 1, 13_000),
    entry(270, ASCII, text.length, size),
    entry(273, LONG, 1, 8),
  ];
  return [
    Buffer.concat([Buffer.from('MM\0*'), words(size + text.length)]),
    Buffer.concat([text, Buffer.of(0, entries.length), ...entries, words(0)]),
  ];
};

/** The time of the first such file in a running worker, so the parser's import counts. */
async function mineOnce(scratch: string, file: string): Promise<number> {
  const workspace = await openWorkspace({
    index: join(scratch, 'index'),
    config: {},
  });
  try {
    await workspace.show(join(scratch, 'warm.txt'), { top: scratch });
    const started = performance.now();
    const { fields, errors } = await workspace.show(file, { top: scratch });
    if ((fields.title ?? fields.description) !== TITLE || errors.length > 0)
      throw new Error(`${file} was misread: ${JSON.stringify({ fields, errors })}`);
    return performance.now() - started;
  } finally {
    await workspace.close();
  }
}

const FILES: [name: string, file: string, size: number, ends: Ends][] = [
  ['4 GB video', 'a.mp4', 4 * 2 ** 30, video],
  ['500 MB PDF', 'a.pdf', 500 * 2 ** 20, pdf],
  ['200 MB TIFF', 'a.tif', 200 * 2 ** 20, tiff],
];

const bench: Bench = async (scratch) => {
  writeFileSync(join(scratch, 'warm.txt'), 'x');
  const figures: Figure[] = [];
  for (const [name, file, size, ends] of FILES) {
    const [fd, [start, end]] = [openSync(join(scratch, file), 'w'), ends(size)];
    writeSync(fd, start);
    writeSync(fd, end, 0, end.length, size);
    closeSync(fd);
    const times: number[] = [];
    while (times.length < 5) times.push(await mineOnce(scratch, join(scratch, file)));
    figures.push({ name, value: quantile(times), unit: 'ms', target: { atMost: 100 } });
  }
  return figures;
};

export default bench;
