import { linkSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { SIDECAR_RULES } from '#built/miners/sidecar/rules.js';
import { defaultConfig } from '#built/src/config/defaults.js';
import { loadMinerSet } from '#built/src/mine/miner-set.js';
import { FolderContextCache } from '#built/src/survey/folder-context.js';
import { surveyFolder } from '#built/src/survey/survey.js';
import { familyOf, prefixesOf } from '../../src/fs/families.js';
import { HUGE_FOLDER } from '../../src/survey/slices.js';
import { QUICK, recordsUntil, startDaemon } from '../support/daemon.js';
import { jsonLines, sandbox } from '../support/sandbox.js';
import { opfWith, takeout, xmpWith } from '../support/takeout.js';

const long = (length) => 'Screenshot_2021_of_a_program_with_a_long_name_indeed'.slice(0, length);
const described = (text) => xmpWith(`<dc:description>${text}</dc:description>`);
const film = (plot) => `<movie><plot>${plot}</plot></movie>`;

/** Each is a folder: its sidecars, and the description that each file with a record must get. */
const FOLDERS = [
  [
    { 'a.jpg.json': takeout('0'), 'a.jpg(1).json': takeout('1'), 'a(2).jpg.json': takeout('2') },
    { 'a.jpg': '0', 'a(1).jpg': '1', 'a(2).jpg': '2', 'a(3).jpg': null, 'a.png': null },
  ],
  [
    { 'a.b.JPG.supplemental-metadata(1).json': takeout('1') },
    { 'a.b(1).jpg': '1', 'a.b-edited(1).jpg': '1', 'a.b(1)-edited.jpg': '1', 'a.b.jpg': null },
  ],
  [
    { 'my-cat.HEIC.supplemental-metadata.json': takeout('0', 'my-cat.HEIC') },
    Object.fromEntries([
      ...[
        '.HEIC',
        '.MP4',
        '-bearbeitet.HEIC',
        '-ha editado.jpg',
        '-編集済み.jpg',
        '-modifie\u0301.jpg',
      ].map((end) => [`my-cat${end}`, '0']),
      ['my-cat-asleep.HEIC', null],
    ]),
  ],
  [{ 'P.MP.jpg.json': takeout('0') }, { 'P.MP.jpg': '0', 'P.MP': '0' }],
  [
    { 'a.json': takeout('0', 'a'), 'a(1).json': takeout('1'), '1.2.json': takeout('2') },
    { 'a.jpg': '0', 'a(1).jpg': '1', '1.2.png': '2', 'a.txt': null },
  ],
  ...[30, 40, 41, 42, 43, 45, 46, 47].map((length) => {
    const base = `${long(length)}.jpg.supplemental-metadata`.slice(0, 46);
    const edited = `${`${long(length)}-edited`.slice(0, 47)}.jpg`;
    return [
      { [`${base}.json`]: takeout('0'), [`${base}(1).json`]: takeout('1') },
      { [`${long(length)}.jpg`]: '0', [`${long(length)}(1).jpg`]: '1', [edited]: '0' },
    ];
  }),
  [
    {
      [`${long(46)}.json`]: takeout('y', `${long(46)}y: more.jpg`),
      [`${long(46)}(1).json`]: takeout('x', `${long(46)}x.jpg`),
    },
    { [`${long(46)}x.jpg`]: 'x', [`${long(46)}y.jpg`]: 'y' },
  ],
  [
    { 'data.csv.json': '{"description": "a table"}', 'data.csv.json.meta': 'description: own' },
    { 'data.csv': null, 'data.csv.json': 'own' },
  ],
  [{ 'a.jpg.json': '{"description": "x", "boxes": []}' }, { 'a.jpg': null, 'a.jpg.json': null }],
  [{ 'a.jpg.json': takeout('0') }, { 'a.jpg.json': null }],
  [{ 'metadata.json': '{"title": "x", "version": 2}' }, { 'a.jpg': null, 'metadata.json': null }],
  [{ 'metadata.json': '{"title": "x"}' }, { 'a.txt': null, 'metadata.json': null }],
  [{ 'Metadaten.json': '{"title": "x"}' }, { 'a.jpg': null }],
  [
    { 'a_01.jpg.xmp': described('second'), 'b_01.jpg.xmp': described('own') },
    { 'a.jpg': 'second', 'b.jpg': null, 'b_01.jpg': 'own' },
  ],
  [
    { 'a_01.jpg.xmp': xmpWith('<xmpMM:DerivedFrom>a_01.jpg</xmpMM:DerivedFrom>') },
    { 'a.jpg': null, 'a_01.jpg.xmp': null },
  ],
  [
    {
      'metadata.opf': opfWith('<dc:description>all</dc:description>'),
      'b.opf': opfWith('<dc:description>own</dc:description>'),
    },
    { 'a.txt': 'all', 'b.txt': 'own', 'cover.jpg': null, 'below/c.txt': null },
  ],
  [
    { 'movie.nfo': film('all'), 'b.nfo': film('own'), 'c.nfo': 'Greetings to all' },
    { 'a.mkv': 'all', 'b.mkv': 'own', 'b.srt': null, 'c.mkv': 'all', 'c.nfo': null },
  ],
];

function writeFolders(box, folders = FOLDERS) {
  const wanted = {};
  for (const [at, [sidecars, files]] of folders.entries()) {
    for (const [name, description] of Object.entries(files)) {
      box.write(`${at}/${name}`, '');
      wanted[`${at}/${name}`] = description;
    }
    for (const [name, content] of Object.entries(sidecars)) box.write(`${at}/${name}`, content);
  }
  return wanted;
}

const descriptionsOf = (records) =>
  Object.fromEntries(
    Object.entries(records).map(([name, { fields }]) => [name, fields.description ?? null]),
  );

test('a scan, a rescan and show find the same sidecars', async () => {
  const box = sandbox();
  const wanted = writeFolders(box);
  await box.scan();
  const records = await box.records();
  expect(descriptionsOf(records)).toEqual(wanted);
  expect(Object.values(records).flatMap(({ fields }) => fields.title ?? [])).toEqual([]);
  expect(await box.scan()).toMatchObject({ mined: 0, unchanged: Object.keys(wanted).length });
  const shown = await box.ok('show', '--json', ...Object.values(records).map(({ path }) => path));
  expect(jsonLines(shown).map(({ fields }) => fields)).toEqual(
    Object.values(records).map(({ fields }) => fields),
  );
});

test('mv takes each sidecar along under a name that is read, and leaves the others', async () => {
  const box = sandbox();
  const sidecars = {
    'a.jpg.supplemental-metadata(1).json': takeout('numbered'),
    [`${long(46)}.json`]: takeout('cut'),
    'b.jpg.json': takeout('shared'),
    'c_01.jpg.xmp': described('duplicate'),
    'd.nfo': film('film'),
    'e.csv.json': '[]',
    'metadata.json': '{"title": "Album"}',
  };
  const moved = ['a(1).jpg', `${long(47)}.jpg`, 'b-edited.jpg', 'c.jpg', 'd.mkv', 'e.csv'];
  writeFolders(box, [[sidecars, Object.fromEntries([...moved, 'b.jpg'].map((name) => [name]))]]);
  box.write('to/keep', '');
  await box.scan();
  for (const [at, name] of moved.entries())
    await box.ok('mv', join(box.tree, '0', name), join(box.tree, `to/${at}${name.slice(-4)}`));
  expect(readdirSync(join(box.tree, '0')).sort()).toEqual([
    'b.jpg',
    'b.jpg.json',
    'e.csv.json',
    'metadata.json',
  ]);
  expect(descriptionsOf(await box.records())).toEqual({
    ...{ 'to/0.jpg': 'numbered', 'to/1.jpg': 'cut', 'to/2.jpg': 'shared', 'to/3.jpg': 'duplicate' },
    ...{ 'to/4.mkv': 'film', 'to/5.csv': null, 'to/keep': null },
    ...{ '0/b.jpg': 'shared', '0/e.csv.json': null },
  });
});

test('the daemon follows sidecars that come, change and go', async () => {
  const box = sandbox();
  box.configure({ watch: QUICK });
  const [cut, cutSidecar] = [`${long(47)}.jpg`, `${long(46)}.json`];
  const files = ['a(1).jpg', 'a-edited(1).jpg', cut, 'book.txt'];
  for (const name of files) box.write(name, '');
  await startDaemon(box);
  const remove = (...names) => names.forEach((name) => rmSync(join(box.tree, name)));
  const become = (wanted) =>
    recordsUntil(box, (records) => {
      const found = Object.entries(records).map(([name, { fields }]) => [
        name,
        [fields.description, fields.album].join(),
      ]);
      expect(Object.fromEntries(found)).toEqual(wanted);
    });
  const each = (...values) => Object.fromEntries(files.map((name, at) => [name, values[at]]));

  box.write('a.jpg(1).json', takeout('1'));
  box.write(cutSidecar, takeout('2'));
  await become(each('1,', '1,', '2,', ','));
  box.write('metadata.json', '{"title": "A"}');
  box.write('metadata.opf', opfWith('<dc:description>3</dc:description>'));
  await become(each('1,A', '1,A', '2,A', '3,'));
  box.write('a.jpg(1).json', '{"rows": 2}');
  await become({ ...each(',A', ',A', '2,A', '3,'), 'a.jpg(1).json': ',' });
  box.write('a.jpg(1).json', takeout('4'));
  remove('metadata.opf', cutSidecar);
  await become(each('4,A', '4,A', ',A', ','));
  remove(...files.slice(0, 3));
  await become({ 'book.txt': ',', 'a.jpg(1).json': ',', 'metadata.json': ',' });
  box.write('a-edited(1).jpg', '');
  await become({ 'book.txt': ',', 'a-edited(1).jpg': '4,A' });
});

/** Surveys a folder as a pass does, and gives its files with their contexts and companions. */
async function surveyAll(folder, recorded) {
  const setup = { ...defaultConfig(), own: [] };
  const contexts = new FolderContextCache(setup, await loadMinerSet(setup));
  const ask = (slice) => {
    const request = { cacheEpoch: 1, root: folder, folder, slice };
    const survey = surveyFolder(request, contexts);
    if (survey.kind !== 'undecided') return survey;
    const known = [...recorded].filter(([name]) => survey.names.includes(name));
    return surveyFolder({ ...request, recorded: new Map(known) }, contexts);
  };
  const whole = ask(undefined);
  return (whole.slices?.map(ask) ?? [whole]).flatMap(({ files }) => files);
}

test.each([3, HUGE_FOLDER])(
  'among %i files, what a sidecar is gets read only once',
  async (count) => {
    const box = sandbox();
    const padding = box.write('0.txt', '');
    for (let at = 1; at < count; at++)
      linkSync(padding, join(box.tree, `${'amz'[at % 3]}${at}.txt`));
    const sidecars = {
      'a.jpg(1).json': takeout('1'),
      'z.csv.json': '[]',
      'metadata.json': '{"title": "A"}',
    };
    for (const name of ['a(1).jpg', 'm.jpg', 'z.jpg', 'z.csv']) box.write(name, '');
    for (const [name, content] of Object.entries(sidecars)) box.write(name, content);
    const confirms = vi.spyOn(SIDECAR_RULES, 'confirms');
    const first = await surveyAll(box.tree, new Map());
    const found = first.filter(({ name }) => !name.endsWith('.txt'));
    expect(
      Object.fromEntries(found.map(({ name, companions }) => [name, companions.length])),
    ).toEqual({ 'a(1).jpg': 2, 'm.jpg': 1, 'z.jpg': 1, 'z.csv': 0, 'z.csv.json': 0 });
    expect(confirms).toHaveBeenCalled();
    confirms.mockClear();
    const again = await surveyAll(
      box.tree,
      new Map(first.map(({ name, context }) => [name, context])),
    );
    expect(again.length).toBe(first.length);
    expect(again.filter(({ name }) => !name.endsWith('.txt'))).toEqual(found);
    expect(confirms).not.toHaveBeenCalled();
    confirms.mockRestore();
  },
);

test('a file and its sidecars are of one family, which the index finds by its prefixes', () => {
  const part = fc.constantFrom(
    'a',
    'é',
    '😀',
    '1',
    '-',
    '_',
    '(',
    ' ',
    '.',
    '(1)',
    '_01',
    '-edited',
  );
  const stems = fc
    .tuple(fc.nat(47), fc.array(part, { maxLength: 5 }))
    .map(([length, parts]) => `x${long(length)}${parts.join('')}`);
  const property = fc.property(stems, (stem) => {
    const base = `${stem}.jpg.supplemental-metadata`.slice(0, 46);
    const names = [`${stem}.jpg`, `${stem}(2).jpg`, `${stem}-edited.jpg`, `${stem}_02.jpg.xmp`];
    const family = familyOf(names[0]);
    for (const name of [...names, `${base}.json`, `${base}(2).json`]) {
      expect(familyOf(name)).toBe(family);
      expect(prefixesOf(family).some((prefix) => name.startsWith(prefix))).toBe(true);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
