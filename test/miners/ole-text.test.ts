import { createHash } from 'node:crypto';
import { deflateSync } from 'node:zlib';
import XLSX from '@e965/xlsx';
import CFB from 'cfb';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { rc4 } from '../../miners/lib/binary/rc4.js';
import { compound, uint32s } from '../support/compound.js';
import { documentText, sample } from '../support/office-text.js';

const uint16s = (...numbers) => Buffer.from(Uint16Array.from(numbers).buffer);
const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const wide = (text) => Buffer.from(text, 'utf16le');
const streamOf = (kind, name) =>
  Buffer.from(CFB.find(CFB.read(sample(kind), { type: 'buffer' }), name).content);

/** A document of Word 6, whose text starts at 0x300. */
function word6(text, { locale = 0x409, flags = 0, pieces } = {}) {
  const header = Buffer.alloc(0x300);
  uint16s(0xa5dc, 101, 0, locale, 0, flags).copy(header);
  header.writeUInt32LE(0x300, 0x18);
  header.writeUInt32LE(text.length, 0x34);
  if (pieces) {
    uint32s(0x200, pieces.length).copy(header, 0x160);
    pieces.copy(header, 0x200);
  }
  return compound({ WordDocument: join(header, text) });
}

test.each([
  ['its locale', iconv.encode('Łódź\rżółw', 'cp1250'), { locale: 0x415 }, 'Łódź żółw'],
  [
    'nested fields',
    'a \x13IF \x13PAGE\x141\x15 = 1\x14result\x15 \x13XE "key"\x15b',
    {},
    'a result b',
  ],
  ['a field that never ends', 'a \x13PAGE\rb', {}, 'a b'],
  ['a reading', '\x13EQ \\* jc2 \\o\\ad(\\s\\up 9(above),word)\x15', {}, 'word'],
  ['hyphens', 'sand\x1fstorm\x1elike\x07cell', {}, 'sandstorm-like cell'],
  [
    'the pieces of a fast save',
    'storm unused sand',
    {
      flags: 4,
      pieces: join(
        [2],
        uint32s(28, 0, 4, 9),
        [0, 0],
        uint32s(0x30d),
        [0, 0, 0, 0],
        uint32s(0x300),
        [0, 0],
      ),
    },
    'sandstorm',
  ],
])('Word 6 with %s', async (_, bytes, options, text) => {
  expect(await documentText('a.doc', word6(bytes, options))).toMatchObject({ text, problems: [] });
});

test('a .doc with damaged formats, or cut short, gives the text that it has', async () => {
  const stream = Buffer.from(
    CFB.find(CFB.read(word6('sand dune'), { type: 'buffer' }), 'WordDocument').content,
  );
  stream.writeUInt32LE(9000, 0x34);
  stream.writeUInt32LE(9000, 0xbc);
  expect(await documentText('a.doc', compound({ WordDocument: stream }))).toMatchObject({
    text: 'sand dune',
    problems: [expect.stringMatching(/^its formats/), expect.stringMatching(/text is cut short/)],
  });
});

const record = (type, ...parts) => join(uint16s(type, join(...parts).length), ...parts);
const excel = (version, ...records) =>
  compound({ Workbook: join(record(0x809, uint16s(version, 5)), ...records, record(0x0a)) });
const sharedCell = (index) => record(0xfd, uint16s(0, index, 0), uint32s(index));

test('a shared string goes on in the next record, in another width', async () => {
  const file = excel(
    0x600,
    record(0xfc, uint32s(3, 3), uint16s(6), [8], uint16s(2), 'sand'),
    record(0x3c, [1], wide('юг'), uint32s(0)),
    record(0x3c, uint32s(0), uint16s(4), [0], 'dune', uint16s(4), [0]),
    record(0x3c, [0], 'wind'),
    ...[0, 1, 2].map(sharedCell),
  );
  expect(await documentText('a.xls', file)).toMatchObject({
    text: 'sandюг dune wind',
    problems: [],
  });
});

test('Excel 5 is read in its code page, and a damaged record costs only itself', async () => {
  const text = (type, words) =>
    record(
      type,
      uint16s(0, 0),
      type === 0x204 ? [0, 0] : [],
      uint16s(words.length),
      iconv.encode(words, 'cp1250'),
    );
  const file = excel(
    0x500,
    record(0x42, uint16s(1250)),
    record(0xe0),
    text(0x204, 'Łódź'),
    text(0x1c, 'żółw'),
  );
  expect(await documentText('a.xls', file)).toMatchObject({
    text: 'Łódź żółw',
    problems: ['a record: damaged: a value is cut short'],
  });
});

test.each(['biff5', 'biff8'])('a long workbook in %s has all its cells', async (bookType) => {
  const rows = Array.from({ length: 3000 }, (_, row) => [`Dune number ${row}`, row / 4 - 9]);
  const book = XLSX.utils.book_new(XLSX.utils.aoa_to_sheet(rows), 'Coast');
  const file = XLSX.write(book, { type: 'buffer', bookType, bookSST: bookType === 'biff8' });
  expect((await documentText('a.xls', file)).text).toBe(`Coast ${rows.flat().join(' ')}`);
});

test.each([0x209, 0x409, 0x809])('a sheet outside a compound file, of type %i', async (start) => {
  const file = join(
    record(start, uint16s(0, 0x10, 0)),
    record(0x41e, uint16s(0), [4], 'd-mm'),
    record(0x204, uint16s(0, 0, 0, 4), 'dune'),
    record(0x27e, uint16s(0, 1, 0), uint32s(7 * 4 + 2)),
    record(0x0a),
  );
  expect(await documentText('a.xls', file)).toMatchObject({ text: 'dune 7', problems: [] });
});

/** The sample workbook, encrypted. `bits` is the size of a CryptoAPI key. */
function encryptedExcel(password, bits) {
  const hash = (...parts) =>
    createHash(bits ? 'sha1' : 'md5')
      .update(join(...parts))
      .digest();
  const [salt, check] = [Buffer.alloc(16, 'salt'), Buffer.alloc(16, 'check')];
  const base = bits
    ? hash(salt, wide(password))
    : hash(
        ...Array(16)
          .fill([hash(wide(password)).subarray(0, 5), salt])
          .flat(),
      ).subarray(0, 5);
  const key = (block) =>
    Buffer.concat([hash(base, uint32s(block)).subarray(0, (bits ?? 128) / 8)], 16);
  const proof = rc4(key(0), join(check, hash(check)));
  const header = join(uint32s(4, 0, 0x6801, 0x8004, bits ?? 0, 1, 0, 0), wide('\0'));
  const settings = bits
    ? record(
        0x2f,
        uint16s(1, 4, 2),
        uint32s(4, header.length),
        header,
        uint32s(16),
        salt,
        proof.subarray(0, 16),
        uint32s(20),
        proof.subarray(16),
      )
    : record(0x2f, uint16s(1, 1, 1), salt, proof);
  const plain = streamOf('xls', 'Workbook');
  const stream = join(plain.subarray(0, 20), settings, plain.subarray(20));
  const mask = join(
    ...Array.from({ length: stream.length / 1024 + 1 }, (_, block) =>
      rc4(key(block), Buffer.alloc(1024)),
    ),
  );
  for (let at = 20 + settings.length, end; at + 4 <= stream.length; at = end) {
    const type = stream.readUInt16LE(at);
    end = at + 4 + stream.readUInt16LE(at + 2);
    if (type === 0x85) stream.writeUInt32LE(stream.readUInt32LE((at += 4)) + settings.length, at);
    if (type !== 0x809 && type !== 0xe1) for (at += 4; at < end; at++) stream[at] ^= mask[at];
  }
  return compound({ Workbook: stream });
}

test.each([undefined, 40, 128])("Excel's default password opens a workbook (%s)", async (bits) => {
  expect(await documentText('a.xls', encryptedExcel('VelvetSweatshop', bits))).toEqual(
    await documentText('a.xls', sample('xls')),
  );
  expect(await documentText('a.xls', encryptedExcel('other', bits))).toMatchObject({
    text: '',
    problems: ['the document is password-protected'],
  });
});

const atom = (type, ...parts) => join(uint16s(0, type), uint32s(join(...parts).length), ...parts);
const container = (type, ...parts) => Buffer.from(atom(type, ...parts)).fill(0xf, 0, 1);

/** Each save adds records by their ids. The first is the document. */
function powerPoint(...saves) {
  let [stream, last] = [Buffer.alloc(0), 0];
  const add = (bytes) => (stream = join(stream, bytes)).length - bytes.length;
  for (const records of saves) {
    const places = Object.entries(records).flatMap(([id, bytes]) => [2 ** 20 + +id, add(bytes)]);
    const directory = add(atom(6002, uint32s(...places)));
    last = add(atom(4085, uint32s(0, 0, last, directory, 1, 0, 0)));
  }
  return { 'PowerPoint Document': stream, 'Current User': atom(4086, uint32s(20, 0, last)) };
}
const slide = (text) => container(1006, atom(4008, text));
const list = (...ids) =>
  container(4080, ...ids.map((id) => atom(1011, uint32s(id, 0, 0, 256 + id))));

test('a presentation has only the slides of its last save, and its embedded documents', async () => {
  const object = atom(4113, uint32s(0), deflateSync(word6('inner'))).fill(0x10, 0, 1);
  const objects = container(1033, container(4044, atom(4035, uint32s(0, 0, 0, 0, 5))));
  const streams = powerPoint(
    { 1: container(1000, list(2, 3, 4)), 2: slide('kept'), 3: slide('old'), 4: slide('removed') },
    { 1: container(1000, objects, list(3, 2)), 3: slide('new'), 5: object },
  );
  expect(await documentText('a.ppt', compound(streams))).toEqual({
    text: 'new kept Object1 inner',
    pages: { 1: 'new', 2: 'kept' },
    parts: { Object1: 'Object1 inner' },
    problems: [],
  });
  const lost = await documentText(
    'a.ppt',
    compound({ ...streams, 'Current User': Buffer.alloc(4) }),
  );
  expect([lost.text, lost.problems]).toEqual([
    'kept old removed new',
    [expect.stringMatching(/list of its slides/)],
  ]);
});

test('the documents and files that are embedded in a document are its parts', async () => {
  const packaged = join(
    uint32s(0),
    uint16s(2),
    'a.txt\0C:\\a.txt\0',
    uint32s(0x30000, 2),
    'T\0',
    uint32s(4),
    'dunerest',
  );
  const file = compound({
    WordDocument: streamOf('doc', 'WordDocument'),
    '1Table': streamOf('doc', '1Table'),
    'ObjectPool/_1/Workbook': streamOf('xls', 'Workbook'),
    'ObjectPool/_2/\x01Ole10Native': packaged,
    'ObjectPool/_3/Package': sample('pptx'),
  });
  expect((await documentText('a.doc', file)).parts).toEqual({
    Object1: expect.stringContaining('plover'),
    'Object2/a.txt': 'a.txt dune',
    'Object3/EmbeddedFile': expect.stringContaining('sparrow'),
  });
});

test('Publisher has the text of its boxes', async () => {
  const entry = join(Buffer.alloc(32), uint16s(24), 'TEXT', Buffer.alloc(10), uint32s(512, 18));
  const contents = join(entry, Buffer.alloc(512 - entry.length), wide('sand\rdunerest'));
  const file = compound({ 'Quill/QuillSub/CONTENTS': contents });
  expect((await documentText('a.pub', file)).text).toBe('sand dune');
});

test.each([
  ['a.doc', word6('noise', { flags: 0x100 })],
  ['a.xls', excel(0x600, record(0x2f, [1, 0]), record(0x14, uint16s(1), [0], 'x'))],
  [
    'a.ppt',
    compound({
      'PowerPoint Document': atom(4085, Buffer.alloc(32)),
      'Current User': Buffer.alloc(20),
    }),
  ],
])('%s with a password says so', async (name, file) => {
  expect(await documentText(name, file)).toMatchObject({
    text: '',
    problems: ['the document is password-protected'],
  });
});
