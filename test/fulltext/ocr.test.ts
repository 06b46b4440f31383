import * as fs from 'node:fs';
import { getPriority } from 'node:os';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { TextReader } from '#built/src/fulltext/cache/reader.js';
import { library, metamine } from '../api/library.js';
import { startDaemon } from '../support/daemon.js';
import { pdf, pdfStream, zip } from '../support/documents.js';
import { needs } from '../support/needs.js';
import { eventually, write } from '../support/sandbox.js';
import { scannedPdf, scanOf, scans } from '../support/scans.js';

const explained = async (box, name) => (await metamine.explain(box.at(name), box.location)).text;

function keptPages({ index }) {
  const cache = TextReader.open(index);
  try {
    return cache.db.value('SELECT count(*) FROM recognized');
  } finally {
    cache.close();
  }
}

function picture(shades, format) {
  const pixels = Buffer.concat([...shades].map((shade) => Buffer.alloc(40 * 40, shade)));
  const raw = { width: 40, height: 40 * shades.length, channels: 1, pageHeight: 40 };
  return sharp(pixels, { raw }).toFormat(format, { compression: 'lzw' }).toBuffer();
}

/** A zombie has ended too, and stays where nothing reaps orphans. */
function isRunning(pid) {
  try {
    process.kill(pid, 0);
    return (
      process.platform !== 'linux' || !/\) Z/.test(fs.readFileSync(`/proc/${pid}/stat`, 'utf8'))
    );
  } catch {
    return false;
  }
}

test('OCR reads each scan once, and follows its settings', async () => {
  const box = scans({
    'mixed.pdf': scannedPdf([{ text: 'typed' }, { shade: 'a' }, {}, { shade: 'b', text: 'stamp' }]),
    'typed.pdf': scannedPdf([{ text: 'typed' }]),
    'box.zip': zip({ 'in.pdf': scanOf('c'), 'in.png': await picture('d', 'png') }),
    'fax/two.tif': await picture('gh', 'tiff'),
    'photo.png': await picture('p', 'png'),
  });
  const scanWith = async (ocr) => ((box.config.text = { ocr }), (await box.scan()).text);
  await scanWith(false);
  const without = box.texts();
  expect(await explained(box, 'mixed.pdf')).toEqual({
    state: 'partial',
    reasons: [expect.stringMatching(/^2 pages are scans with no text; set text.ocr/)],
  });

  expect(await scanWith(true)).toMatchObject({ done: 0, failed: 0, ocr: { done: 2 } });
  expect(box.read()).toBe('abc');
  expect(box.texts()).toEqual({
    'mixed.pdf': 'typed|shadea eng|stamp shadeb eng',
    'typed.pdf': 'typed',
    'box.zip': 'in.pdf|shadec eng|in.png',
  });
  const hits = [];
  for await (const { page } of metamine.search('shadeb', box.location)) hits.push(page);
  expect(hits).toEqual([4]);
  expect(await explained(box, 'mixed.pdf')).toEqual({ state: 'whole', reasons: [] });

  const images = [box.at('fax'), '*.zip'];
  await scanWith({ images });
  expect([box.read(), box.texts()['fax/two.tif']]).toEqual(['dgh', 'shadeg eng|shadeh eng']);

  fs.renameSync(box.at('fax/two.tif'), box.at('fax/moved.tif'));
  fs.copyFileSync(box.at('mixed.pdf'), box.at('copy.pdf'));
  fs.appendFileSync(box.at('mixed.pdf'), '\n% as after a tag inside the file\n');
  expect((await box.scan()).text.ocr).toEqual({ done: 1 });
  expect([box.read(), box.texts()['copy.pdf']]).toEqual(['', box.texts()['mixed.pdf']]);
  fs.rmSync(box.at('copy.pdf'));

  await scanWith({ languages: ['deu', 'eng'] });
  expect([box.read(), box.texts()['box.zip']]).toEqual(['abc', 'in.pdf|shadec deu+eng|in.png']);
  expect(keptPages(box)).toBe(3);

  await scanWith(false);
  expect([box.texts(), keptPages(box)]).toEqual([without, 0]);
});

test('scans wait while tesseract cannot be used, and a bad page costs only itself', async () => {
  const box = scans({ 'a.pdf': scanOf('afb'), 'b.txt': 'plain' }, { languages: 'fra' });
  const errorOfScan = async () => (await box.scan()).text.ocr.error;
  expect(await errorOfScan()).toMatch('lacks the language fra (it has deu, eng)');
  box.config.text.ocr = true;
  box.uninstall();
  box.configure(box.config);
  const { code, stderr } = await box.run('scan');
  expect([code, stderr]).toEqual([0, expect.stringMatching(/^.*not on the PATH.*\n$/)]);
  expect((await box.run('doctor')).stdout).toMatch('no scan can be read: tesseract is not on');
  expect((await metamine.status(box.location)).text).toMatchObject({
    failed: 0,
    ocr: { pending: 1 },
  });
  expect((await explained(box, 'a.pdf')).reasons).toEqual([
    expect.stringMatching('waits for OCR: tess'),
  ]);
  box.install();
  const broken = write(join(box.home, 'broken'), '');
  expect(await errorOfScan()).toBe('tesseract does not work (exit code 1: Could not initialize)');
  expect(box.texts()).toEqual({ 'a.pdf': ' ! ocr', 'b.txt': 'plain' });
  fs.rmSync(broken);
  expect(await errorOfScan()).toBeUndefined();
  expect(box.texts()['a.pdf'].split(' ! ')).toEqual([
    'shadea eng|shadeb eng',
    'page 2: tesseract failed (exit code 3: bad page)',
  ]);
  box.read();
  await box.scan();
  expect(box.read()).toBe('');
});

test('a page that takes too long is read again under a new limit', async () => {
  const box = scans({ 'a.pdf': scanOf('w') }, { timeout: 0.2 });
  expect((await box.scan()).text.examples).toEqual([
    { path: box.at('a.pdf'), reason: 'page 1: OCR took over 0.2 s (text.ocr.timeout)' },
  ]);
  write(join(box.home, 'go'), '');
  box.config.text.ocr = true;
  await box.scan();
  expect(box.texts()).toEqual({ 'a.pdf': 'shadew eng' });
});

test.for(['SIGINT', 'SIGKILL'])('%s ends tesseract, and keeps what is read', async (signal) => {
  const box = scans({ 'a.pdf': scanOf('aw') }, true);
  box.configure(box.config);
  const scan = box.start(['scan', box.tree]);
  let read = '';
  await eventually(() => expect([(read += box.read()), keptPages(box)]).toEqual(['aw', 1]));
  const { pid, threads } = box.last();
  expect([threads, getPriority(pid)]).toEqual(['1', Math.min(19, getPriority() + 10)]);
  scan.child.kill(signal);
  await scan.done;
  await eventually(() => expect(isRunning(pid)).toBe(false));
  write(join(box.home, 'go'), '');
  await box.scan();
  expect([box.read(), box.texts()]).toEqual(['w', { 'a.pdf': 'shadea eng|shadew eng' }]);
});

test("a daemon's changes go ahead of OCR, and sync waits for it", async () => {
  const box = scans({ 'a.pdf': scannedPdf([{ text: 'typed' }, { shade: 'w' }]) }, true);
  box.configure(box.config);
  await startDaemon(box, { wait: false });
  await eventually(() => expect(box.read()).toBe('w'));
  box.write('new.txt', 'fresh');
  box.write('new.pdf', scanOf('n'));
  await eventually(() =>
    expect(box.texts()).toMatchObject({ 'a.pdf': 'typed ! ocr', 'new.txt': 'fresh' }),
  );
  await eventually(async () =>
    expect((await box.run('find', 'content:typed')).stderr).toMatch(/incomplete: .* for OCR/),
  );
  const synced = box.ok('sync');
  write(join(box.home, 'go'), '');
  await synced;
  expect(box.texts()).toMatchObject({ 'a.pdf': 'typed|shadew eng', 'new.pdf': 'shaden eng' });
});

test('the real tesseract reads a page', async () => {
  needs('tesseract');
  const { PdfiumFile } = await import('#built/miners/pdf/pdfium-file.js');
  const { renderPage } = await import('#built/miners/pdf/render.js');
  const pageWith = (resources, content, more) =>
    pdf({
      objects: {
        10: `<< /Type /Page /Parent 2 0 R /MediaBox [0 0 200 50] /Contents 30 0 R /Resources << ${resources} >> >>`,
        30: pdfStream('', content),
        ...more,
      },
    });
  const font = '/Font << /F << /Type /Font /Subtype /Type1 /BaseFont /Helvetica >> >>';
  const typed = pageWith(font, 'BT /F 14 Tf 10 20 Td (The lighthouse keeper) Tj ET');
  const file = new PdfiumFile({
    size: typed.length,
    read: (at, length) => typed.subarray(at, at + length),
  });
  const { image, pixels } = await renderPage(file, 1, { size: 600 });
  file.close();
  const jpeg = await sharp(image, { raw: { ...pixels, channels: 4 } })
    .jpeg()
    .toBuffer();
  const entries = `/Subtype /Image /Width 600 /Height 150 /ColorSpace /DeviceRGB /BitsPerComponent 8 /Filter /DCTDecode`;
  const scan = pageWith('/XObject << /I 50 0 R >>', '200 0 0 50 0 0 cm /I Do', {
    50: pdfStream(entries, jpeg),
  });
  const box = library({ 'scan.pdf': scan }, { text: { ocr: true } });
  await box.scan();
  const texts = [];
  for await (const { text } of metamine.readText(box.at('scan.pdf'), box.location))
    texts.push(text);
  expect(texts).toEqual(['The lighthouse keeper\n']);
});
