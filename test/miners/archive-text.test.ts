import { gzipSync } from 'node:zlib';
import { Zip, ZipDeflate } from 'fflate';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { zip } from '../support/documents.js';
import { extract, manyWords, tar, tarMember } from '../support/extract.js';

const LONG = manyWords(60_000);

describe('zip', () => {
  const three = () => zip({ 'a.txt': 'one', 'b.txt': LONG, 'c.txt': 'three' });
  const headerOf = (archive, name) => archive.indexOf(name) - 30;

  test('gives the names and text of members, of any type and depth', async () => {
    const archive = zip({
      'docs/page': '<html><p>one',
      '../up.tgz': gzipSync(tar(tarMember('./deep.md', '*two*'))),
      'photo.jpg': Buffer.from('ffd8ffe000104a46494600', 'hex'),
      '__MACOSX/._photo.jpg': 'resource',
    });
    expect((await extract('a.zip', archive)).parts).toEqual({
      'docs/page': 'docs/page one',
      '../up.tgz': '../up.tgz',
      '../up.tgz/deep.md': 'deep.md two',
      'photo.jpg': 'photo.jpg',
    });
  });

  test.each([
    ['password-protected', (archive, at) => (archive[at + 6] |= 1)],
    ['method \\(14\\)', (archive, at) => (archive[at + 8] = 14)],
    ['damaged', (archive, at) => archive.fill(0xff, at + 35, at + 99)],
    ['not where', (archive, at) => (archive[at] = 0)],
    ['checksum', (archive) => (archive[archive.lastIndexOf('b.txt') - 30] ^= 1)],
  ])('loses only the member of which it says "%s"', async (cause, spoil) => {
    const archive = three();
    spoil(archive, headerOf(archive, 'b.txt'));
    const { parts, problems } = await extract('a.zip', archive);
    expect(parts).toMatchObject({
      'a.txt': 'a.txt one',
      'b.txt': expect.stringMatching(/^b.txt/),
      'c.txt': 'c.txt three',
    });
    expect(problems).toEqual([expect.stringMatching(`^b.txt: .*${cause}`)]);
  });

  test('that is cut short gives what it has', async () => {
    const { parts, problems } = await extract('a.zip', three().subarray(0, 50_000));
    expect(parts['a.txt']).toBe('a.txt one');
    expect(parts['b.txt'].slice(6, 50_006)).toBe(LONG.slice(0, 50_000));
    expect(problems).toEqual([
      expect.stringContaining('directory'),
      'b.txt: its compressed data is cut short',
    ]);
  });

  test('whose sizes follow the data is read amid other bytes', async () => {
    const chunks = [Buffer.from('#!/bin/sh\n')];
    const writer = new Zip((_error, chunk) => chunks.push(chunk));
    for (const name of ['a', 'b']) {
      const member = new ZipDeflate(name);
      writer.add(member);
      member.push(Buffer.from(`in ${name}`), true);
    }
    writer.end();
    for (const end of ['', 'junk'])
      expect((await extract('a.zip', Buffer.concat([...chunks, Buffer.from(end)]))).words).toBe(
        'a in a b in b',
      );
  });

  test('has sizes in its zip64 fields', async () => {
    const plain = zip({ 'a.txt': 'one' });
    const [entry, end] = [plain.indexOf('PK\x01\x02'), plain.length - 22];
    const extra = Buffer.from('010008000000000000000000', 'hex');
    plain.copy(extra, 4, entry + 20, entry + 24);
    plain.writeUInt32LE(0xffffffff, entry + 20);
    plain.writeUInt16LE(extra.length, entry + 30);
    plain[end + 12] += extra.length;
    const archive = Buffer.concat([plain.subarray(0, end), extra, plain.subarray(end)]);
    expect(await extract('a.zip', archive)).toMatchObject({ words: 'a.txt one', problems: [] });
  });

  test('unpacks bytes once, however many members claim them', async () => {
    const archive = zip({ 'a.txt': 'shared', 'b.txt': 'shared' });
    archive.writeUInt32LE(0, archive.lastIndexOf('b.txt') - 4);
    const found = await extract('a.zip', archive);
    expect(found).toMatchObject({
      words: 'a.txt b.txt shared',
      problems: ['a.txt: it overlaps another member'],
    });
  });

  test('unpacks no more than the start of a member without text', async () => {
    const archive = zip({ zeros: Buffer.alloc(2 ** 22), 'b.txt': 'after' });
    const found = await extract('a.zip', archive, { limits: { unpacked: 2 ** 18 } });
    expect(found).toMatchObject({ words: 'zeros b.txt after', problems: [] });
  });

  test.each([
    ['cp866', 'Отчет за прошлый год.txt'],
    ['shift_jis', 'これは会議の資料です.txt'],
    ['gbk', '我们的中文文件.txt'],
    ['cp437', 'Übergröße.txt'],
    ['utf8', 'café.txt'],
  ])('has names in %s', async (encoding, name) => {
    const bytes = iconv.encode(name, encoding).toString('latin1');
    const holder = 'x'.repeat(bytes.length);
    const archive = zip({ [holder]: 'one' })
      .toString('latin1')
      .replaceAll(holder, bytes);
    expect((await extract('a.zip', Buffer.from(archive, 'latin1'))).parts).toEqual({
      [name]: `${name} one`,
    });
  });
});

describe('tar', () => {
  const longName = `${'folder/'.repeat(20)}ü.txt`;
  const pax = `${Buffer.byteLength(longName) + 10} path=${longName}\n`;

  test.each([
    [
      'GNU',
      [tarMember('././@LongLink', `${longName}\0`, { type: 'L' }), tarMember('cut', 'one')],
      longName,
    ],
    ['pax', [tarMember('header', pax, { type: 'x' }), tarMember('cut', 'one')], longName],
    ['ustar', [tarMember('a.txt', 'one', { prefix: 'folder' })], 'folder/a.txt'],
    ['the first', [tarMember('a.txt', 'one', { magic: '', type: '\0' })], 'a.txt'],
  ])('has the names of %s format', async (_format, members, name) => {
    const archive = tar(...members, tarMember('link', '', { type: '2' }));
    for (const [file, bytes] of [
      ['a.tar', archive],
      ['backup', archive],
      ['a.tar.gz', gzipSync(archive)],
    ]) {
      const { parts, problems } = await extract(file, bytes);
      expect([parts, problems]).toEqual([{ [name]: `${name} one`, link: 'link' }, []]);
    }
  });

  test('goes on after a damaged header', async () => {
    const archive = tar(
      tarMember('a', 'one'),
      tarMember('b', LONG).fill('x', 0, 9),
      tarMember('c', 'three'),
    );
    expect(await extract('a.tar', archive)).toMatchObject({
      words: 'a one c three',
      problems: ['the tar header at byte 1024 is damaged'],
    });
  });

  test('that is cut short gives what it has', async () => {
    const { words, problems } = await extract('a.tar', tarMember('a', 'one two').subarray(0, 515));
    expect(words).toBe('a one');
    expect(problems[0]).toBe('a: the archive ends inside it');
  });
});

describe('gzip', () => {
  test('is one member, also when several were joined or padded', async () => {
    const joined = Buffer.concat([gzipSync(`${LONG} `), gzipSync('end'), Buffer.alloc(99)]);
    expect(await extract('a.log.gz', joined)).toMatchObject({
      parts: { 'a.log': `a.log ${LONG} end` },
      problems: [],
    });
  });

  test('that is cut short gives what it has', async () => {
    const { words, problems } = await extract('a.gz', gzipSync(LONG).subarray(0, 5000));
    expect(words.slice(2, 5002)).toBe(LONG.slice(0, 5000));
    expect(problems).toEqual(['a: its compressed data is cut short']);
  });

  test('counts the skipped members of a tar inside as unpacked', async () => {
    const archive = gzipSync(tar(tarMember('zeros', Buffer.alloc(2 ** 22))));
    const { problems } = await extract('a.tgz', archive, { limits: { unpacked: 2 ** 20 } });
    expect(problems).toEqual([expect.stringContaining('text.limits.unpacked')]);
  });
});
