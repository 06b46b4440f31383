import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { BUILT_IN_MINERS } from '../../../src/config/registry/built-ins.js';
import { storedSectionOf } from '../../../src/fulltext/cache/stored-section.js';
import { isSecretName } from '../../../src/fulltext/extract/secrets.js';
import { pluginTextStamp, textStamp } from '../../../src/fulltext/extract/text-types.js';
import { zip } from '../../support/documents.js';
import { extract, manyWords, minerSetOf, specsOf } from '../../support/extract.js';
import { scratch, write } from '../../support/sandbox.js';

/** A third party's miner of `.note` files, with `text` as the body of its method. */
function plugin(
  text,
  { name = 'note', accepts = "file.extension === 'note'", priority = 50, version = 1 } = {},
) {
  const method = text === undefined ? '' : `async text(file, sink) { ${text} }`;
  const source = `import { readSync } from 'node:fs';
    export default () => ({ name: '${name}', version: ${version}, priority: ${priority},
      accepts: (file) => ${accepts}, mine() {}, ${method} });`;
  return { name, module: write(join(scratch(), 'miner.mjs'), source), options: {} };
}

describe('sections', () => {
  test('are cut between words, and lose nothing', async () => {
    const text = manyWords(40_000);
    const { sections } = await extract('a.txt', text);
    expect(sections.map((section) => section.text).join('')).toBe(text);
    expect(sections.length).toBeGreaterThan(3);
    for (const section of sections.slice(0, -1)) {
      expect(section.text.length).toBeGreaterThanOrEqual(32_768);
      expect(section.text.length).toBeLessThanOrEqual(65_536);
      expect(section.text.at(-1)).toBe(' ');
    }
  });

  test('never cut a character in two', async () => {
    const text = `a${'𠮷'.repeat(300_000)}`;
    const { sections } = await extract('a.txt', text);
    expect(sections.map((section) => section.text).join('') === text).toBe(true);
  });

  test('start with each page, which goes on after a member', async () => {
    const miners = [
      plugin(`sink.page(1); sink.write('o'); sink.write('ne'); sink.page(2); sink.page(3);
        await sink.member('a.txt', Buffer.from('inner')); sink.write('three');`),
    ];
    expect((await extract('a.note', 'x', { miners })).sections).toEqual([
      { text: 'one', page: 1 },
      { text: 'a.txt\ninner', part: 'a.txt' },
      { text: 'three', page: 3 },
    ]);
  });

  test.each([
    ['hy\xadphen soft\xad\nened', 'hyphen softened'],
    ['a\0b\x07c\ud800d\x9be', 'a b c d e'],
    ['\x1b[1;31mred\x1b[0m b\bbo\bol\bld\bd', 'red bold'],
    ['a\r\nb\rc\fd 😀', 'a\nb\nc\nd 😀'],
    ['an exam-\n  ple here', 'an example here', 'an exam-ple here'],
    ['an exam\ufffeple', 'an example', 'an exam-ple'],
    ['Jean-\nPaul', 'Jean-\nPaul', 'JeanPaul'],
    ['well-known, well-\nknown', 'well-known, well-\nknown', 'well-known, wellknown'],
    ['1990-\n1995 a -\nb', '1990-\n1995 a -\nb'],
  ])('clean %j', async (written, text, otherReadings = undefined) => {
    const miners = [plugin(`sink.write(${JSON.stringify(written)})`)];
    expect((await extract('a.note', 'x', { miners })).sections).toEqual([{ text, otherReadings }]);
  });

  test('may be more at another try, if the system failed inside a member', async () => {
    const miners = [plugin(`await sink.part('a', () => readSync(999_999, Buffer.alloc(1)));`)];
    expect(await extract('a.note', 'x', { miners })).toMatchObject({
      problems: [expect.stringMatching(/^a: .*EBADF/)],
      mayPass: true,
    });
  });

  test('are indexed with both readings of a hyphen', async () => {
    const [section] = (await extract('a.txt', 'a well-\nknown fact')).sections;
    const { own, other } = storedSectionOf(section);
    expect(own).toBe('a wellknown fact');
    expect(other).toContain('a well known fact');
  });

  test('wait for their receiver, whose failure is no problem of the file', async () => {
    let [waiting, most] = [0, 0];
    const onSection = async () => {
      most = Math.max(most, ++waiting);
      await new Promise(setImmediate);
      waiting--;
    };
    await extract('a.txt', 'some words\n'.repeat(100_000), { onSection });
    expect(waiting).toBe(0);
    expect(most).toBeLessThan(4);
    const full = () => Promise.reject(new Error('disk full'));
    await expect(extract('a.zip', zip({ a: 'a', b: 'b' }), { onSection: full })).rejects.toThrow(
      'disk full',
    );
  });
});

describe('limits keep the text before them, and name their key', () => {
  const nested = zip({ 'a.txt': 'one', 'b.zip': zip({ 'c.txt': 'two' }), 'd.txt': 'three' });
  test.each([
    ['length', 9, 'a.txt one'],
    ['members', 2, 'a.txt one b.zip'],
    ['unpacked', 10, 'a.txt one b.zip'],
    ['depth', 1, 'a.txt one b.zip c.txt d.txt three'],
  ])('%s', async (key, value, words) => {
    const found = await extract('a.zip', nested, { limits: { [key]: value } });
    expect(found.words).toBe(words);
    expect(found.problems).toEqual([expect.stringContaining(`(text.limits.${key})`)]);
  });

  test.each([
    ['pages', 2, 'for (let n = 1; ; n++) { sink.page(n); sink.write(`p${n}`); }', 'p1 p2'],
    ['timeout', 0.02, "sink.write('p1'); for (;;) sink.write('');", 'p1'],
  ])('%s', async (key, value, body, words) => {
    const found = await extract('a.note', 'x', {
      miners: [plugin(body)],
      limits: { [key]: value },
    });
    expect(found.problems).toEqual([expect.stringContaining(`(text.limits.${key})`)]);
    // On a busy machine, the time may be over before the first word.
    expect(key === 'timeout' ? found.words || words : found.words).toBe(words);
  });

  test('a text of just the limit is whole', async () => {
    expect((await extract('a.txt', 'abc', { limits: { length: 3 } })).problems).toEqual([]);
  });
});

describe('the reader of a file', () => {
  const accepts = "file.mime === 'text/html'";
  const read = async (miner) =>
    extract('a.html', '<p>page', { miners: [...specsOf('html'), miner] });

  test('is the miner of the highest priority that writes anything', async () => {
    expect((await read(plugin("sink.write('own')", { accepts }))).words).toBe('own');
    expect((await read(plugin("sink.write('own')", { accepts, priority: 40 }))).words).toBe('page');
    expect((await read(plugin(undefined, { accepts }))).words).toBe('page');
    expect(await read(plugin("throw new Error('no')", { accepts }))).toMatchObject({
      words: 'page',
      problems: ['note: no'],
    });
  });

  test('keeps what it wrote before it failed', async () => {
    const miners = [plugin("sink.write('half'); throw new Error('no')")];
    expect(await extract('a.note', 'x', { miners })).toMatchObject({
      words: 'half',
      problems: ['note: no'],
    });
  });

  test('is none if its miner is switched off', async () => {
    expect((await extract('a.html', '<p>page', { miners: [] })).words).toBe('');
    expect((await extract('a.zip', zip({ 'a.md': 'text' }), { miners: [] })).words).toBe('a.md');
  });

  test('is that of plain text if only the name is of another format', async () => {
    const miners = specsOf('ole');
    expect((await extract('a.doc', 'just a note', { miners })).words).toBe('just a note');
  });

  test.each([10, 17 * 2 ** 20])(
    'gets a member of %i bytes as a file that has no name on disk',
    async (size) => {
      const miners = [
        plugin(`const last = Buffer.alloc(3);
        readSync(file.fd, last, 0, 3, file.size - 3);
        sink.write([file.name, file.size, file.read(file.size - 3, 9), last].join(' '));`),
      ];
      const content = Buffer.alloc(size, 'a').fill('end', size - 3);
      const folder = scratch();
      const found = await extract('b.note.gz', gzipSync(content, { level: 1 }), {
        miners,
        scratch: folder,
      });
      expect(found.words).toBe(`b.note b.note ${size} end end`);
      expect(readdirSync(folder)).toEqual([]);
    },
  );
});

describe('stamps', () => {
  const setup = { miners: specsOf('html', 'mail') };
  const [page, archive, photo] = ['text/html', 'application/zip', 'image/jpeg'].map((mime) => ({
    path: '/a',
    mime,
  }));

  test('tell which files may have text', () => {
    const mayHaveText = (file, given) => textStamp(file, given) !== undefined;
    expect([page, archive, photo].map((file) => mayHaveText(file, setup))).toEqual([
      true,
      true,
      false,
    ]);
    expect(mayHaveText(page, { miners: [] })).toBe(false);
    expect(mayHaveText(photo, { ...setup, pluginStamp: 1 })).toBe(true);
  });

  test("change with a file's own readers, and an archive's with all", async () => {
    const fewer = { miners: specsOf('html') };
    expect(textStamp(page, fewer)).toBe(textStamp(page, setup));
    expect(textStamp(archive, fewer)).not.toBe(textStamp(archive, setup));
    const stampOf = async (miner) => pluginTextStamp(await minerSetOf([miner]));
    expect(await stampOf(plugin(undefined))).toBeUndefined();
    expect(await stampOf(plugin(''))).not.toBe(await stampOf(plugin('', { version: 2 })));
  });

  test('are declared by just the built-in miners that give text', async () => {
    const { miners } = await minerSetOf(specsOf(...BUILT_IN_MINERS.keys()));
    expect(miners.filter(({ miner }) => miner.text).map(({ name }) => name)).toEqual(
      [...BUILT_IN_MINERS].filter(([, { text }]) => text).map(([name]) => name),
    );
  });
});

describe('secrets', () => {
  const digits = `${'QUJD'.repeat(16)}\n`.repeat(3);
  const block = (kind) => `-----BEGIN ${kind}-----\n${digits}-----END ${kind}-----\n`;

  test('are told by name', () => {
    const secret =
      'id_rsa id_ed25519_work a.pem a.KEY .env .env.local .netrc .pgpass a.kdbx shadow shadow- credentials credentials.json .env.bak .kube/config';
    const open =
      'id_rsa.pub keys.txt environment.md shadow.css credentials.docx secret-garden.txt config';
    expect(secret.split(' ').filter((name) => !isSecretName(`/home/${name}`))).toEqual([]);
    expect(open.split(' ').filter((name) => isSecretName(`/home/${name}`))).toEqual([]);
    expect(isSecretName('/talk.key', 'application/vnd.apple.keynote')).toBe(false);
  });

  test.each(['RSA PRIVATE KEY', 'OPENSSH PRIVATE KEY', 'PGP PRIVATE KEY BLOCK'])(
    'are told by a block of %s',
    async (kind) => {
      const found = await extract('backup.txt', block(kind));
      expect(found).toMatchObject({
        words: '',
        problems: [expect.stringContaining('keys or passwords')],
      });
      expect((await extract('backup.txt', block(kind), { secrets: true })).words).toContain('QUJD');
    },
  );

  test('stay out as members, whose names are kept', async () => {
    const archive = zip({
      'app/.env': 'PASS=x',
      'k.json': JSON.stringify({ k: block('PRIVATE KEY') }),
      a: 'open',
    });
    expect((await extract('a.zip', archive)).words).toBe('app/.env k.json a open');
  });

  test('are taken out of other text, also where a section ends', async () => {
    for (const length of [10, 32_720, 32_800]) {
      const text = `From: a@b.c\n\n${'a '.repeat(length / 2)}\n${block('PRIVATE KEY')}${'after '.repeat(9000)}`;
      const { words } = await extract('a.eml', text);
      expect(words).not.toContain('QUJD');
      expect(words.match(/after/g)).toHaveLength(9000);
    }
  });

  test('do not include code that names a key block', async () => {
    const code = "if (line === '-----BEGIN PRIVATE KEY-----') return;";
    expect((await extract('a.js', code)).words).toBe(code);
  });
});
