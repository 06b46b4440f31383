import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { inMemory } from '../../miners/lib/binary/bytes.js';
import { CompoundFile } from '../../miners/lib/windows/compound-file.js';
import ole from '../../miners/ole/index.js';
import { compound, propertySet } from '../support/compound.js';
import { mineContent } from '../support/mine.js';

const [TITLE, AUTHOR, CREATED] = [2, 4, 12];
const SUMMARY = '\x05SummaryInformation';

const document = (codePage, properties) =>
  compound({ WordDocument: Buffer.of(0), [SUMMARY]: propertySet(codePage, properties) });

test.each([
  [1251, 'windows-1251', 'Юг'],
  [1250, 'windows-1250', 'Žluťoučký'],
  [932, 'shift_jis', '砂丘'],
  [10000, 'macintosh', 'Dünen'],
  [1252, 'windows-1252', 'ÅÄÖÅÄÖ – “x”'],
  [65001, 'utf8', 'Dünen 砂丘'],
  [1200, 'utf16le', 'Dünen 砂丘'],
  [1252, 'windows-1251', 'Отчёт о работе за прошлый год'],
  [undefined, 'windows-1251', 'Отчёт о работе за прошлый год'],
])('code page %s with text in %s', async (codePage, encoding, title) => {
  const content = document(codePage, { [TITLE]: iconv.encode(title, encoding) });
  const { fields, errors } = await mineContent(ole, 'a.doc', content);
  expect([fields, errors]).toEqual([{ title }, []]);
});

test("a template's title and author, and a zero date, stay in raw", async () => {
  const date = '1601-01-01T00:00:00Z';
  const properties = { [TITLE]: 'PowerPoint Presentation', [AUTHOR]: 'Microsoft Office User' };
  const content = document(1252, { ...properties, [CREATED]: { date } });
  const { fields, raw } = await mineContent(ole, 'a.doc', content);
  expect([fields, raw.Title, raw.CreateDate]).toEqual([{}, 'PowerPoint Presentation', date]);
});

test('of a large file only a few sectors are read', () => {
  const slides = Buffer.alloc(20 * 2 ** 20).fill('end', 20 * 2 ** 20 - 3);
  const summary = propertySet(1252, { [TITLE]: 'Dunes' });
  const whole = inMemory(compound({ 'PowerPoint Document': slides, [SUMMARY]: summary }));
  let total = 0;
  const read = (at, length) => ((total += length), whole.read(at, length));
  const file = new CompoundFile({ size: whole.size, read });
  expect(file.stream(SUMMARY.toLowerCase()).read(0, 4096)).toEqual(summary);
  expect(total).toBeLessThan(10_000);
  expect(String(file.stream('powerpoint document').read(slides.length - 3, 9))).toBe('end');
});

test('a chain of sectors that returns to itself is refused', () => {
  const content = compound({ Long: Buffer.alloc(8192) });
  const { firstSector } = new CompoundFile(inMemory(content)).root.get('long');
  content.writeUInt32LE(firstSector, (content.readUInt32LE(76) + 1) * 512 + firstSector * 4);
  const stream = new CompoundFile(inMemory(content)).stream('long');
  expect(() => stream.read(0, 8192)).toThrow('a chain of sectors is broken');
});

test('a file that is cut short says so, and a text that is called .xls is no fault', async () => {
  const cut = document(1252, { [TITLE]: 'Dunes' }).subarray(0, 600);
  await expect(mineContent(ole, 'a.doc', cut)).rejects.toThrow('truncated or damaged');
  expect(await mineContent(ole, 'a.xls', 'a\tb\n')).toBeUndefined();
});
