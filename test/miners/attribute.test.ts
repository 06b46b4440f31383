import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import attribute from '../../miners/attribute/index.js';
import { readAttribute } from '../../miners/attribute/read.js';
import { scratch, write } from '../support/sandbox.js';
import { contextOf, mineCompanions, SAVED_AS } from './companions.js';

const mine = (files, settings) => mineCompanions(attribute, 'x/y/a.jpg', files, settings);

describe('the miner', () => {
  test.each([
    ['.language', { folder: true }],
    ['.Client', { folder: true }],
    ['.a.jpg.title', { name: 'a.jpg' }],
    ...['.env', '.netrc', '.a.jpg.meta', '.constructor', 'a.title', '..title'].map((n) => [n]),
  ])('%s describes %j', async (name, described = undefined) => {
    const miner = await attribute({}, contextOf({ fields: { client: 'text' } }));
    expect(miner.describes(name)).toEqual(described);
  });

  test.each(SAVED_AS)('takes the first line, or all for a list, from %s', async (_, save) => {
    const { fields } = await mine({
      'x/y/.a.jpg.title': save('\n  \n Café €5 \nsecond\n'),
      'x/y/.a.jpg.tags': save('007, b\n\né\n'),
      'x/y/.a.jpg.creator': save('Verne, Jules\nB\n'),
    });
    expect(fields).toEqual({
      title: 'Café €5',
      tags: ['007', 'b', 'é'],
      creator: ['Verne, Jules', 'B'],
    });
  });

  test('keeps own values apart from those of the nearest folder', async () => {
    const files = { '.language': 'de', 'x/.LANGUAGE': 'fr', '.tags': 'b', 'x/y/.a.jpg.tags': 'a' };
    expect(await mine(files)).toEqual({
      fields: { tags: ['a'] },
      inherited: { language: 'fr', tags: ['b'] },
      raw: { tags: 'a', '.language': 'fr', '.tags': 'b' },
      errors: [],
    });
  });

  test.each(['x/.language', 'x/y/.a.jpg.language'])('a blank %s ends the search', async (name) => {
    const { fields, inherited } = await mine({ '.language': 'de', '.album': 'b', [name]: ' \n' });
    expect({ fields, inherited }).toEqual({ fields: {}, inherited: { album: 'b' } });
  });

  test('names file, line and cause of a fault', async () => {
    const { fields, errors } = await mine({
      'x/y/.a.jpg.date': '\n01/02/2024',
      'x/y/.a.jpg.title': 'kept',
      'x/.album': 'x'.repeat(70_000),
      '.model': 'binary\n\0\x01 data',
    });
    expect(fields).toEqual({ title: 'kept' });
    expect(errors).toEqual([
      expect.stringMatching(/^\.a\.jpg\.date: line 2: .*ambiguous/),
      expect.stringMatching(/\/x\/\.album: 70000 bytes is over the limit/),
      expect.stringMatching(/\/\.model: line 2: holds binary data/),
    ]);
  });

  test.each([1, 10_000])('a ctags index of %i lines is not a list of tags', async (count) => {
    const ctags = `!_TAG_FILE_FORMAT\t2\n${'main\ta.c\t1\n'.repeat(count)}`;
    const { inherited, errors } = await mine({ '.tags': ctags });
    expect({ inherited, errors }).toEqual({ inherited: {}, errors: [] });
  });

  test('the inherited priority is an option', async () => {
    expect((await attribute({ inheritedPriority: 65 }, contextOf())).inheritedPriority).toBe(65);
    expect(() => attribute({ inheritedPriority: 'high' }, contextOf())).toThrow('a number');
  });
});

describe('readAttribute', () => {
  function tree() {
    const top = scratch();
    write(join(top, '.mood'), '\ncalm\n\nwarm\n');
    return { top, file: write(join(top, 'x/y/a.txt'), '') };
  }

  test('searches from the file up to top, nearest first', async () => {
    const { top, file } = tree();
    expect(await readAttribute(file, 'mood')).toBe('calm');
    expect(await readAttribute(file, 'mood', { top: `${top}/`, all: true })).toEqual([
      'calm',
      'warm',
    ]);
    expect(await readAttribute(file, 'mood', { top: join(top, 'x') })).toBeUndefined();
    write(join(top, 'x/.mood'), '\n');
    expect(await readAttribute(file, 'mood', { all: true })).toEqual([]);
    write(join(top, 'x/y/.a.txt.mood'), 'own');
    expect(await readAttribute(file, 'mood')).toBe('own');
  });

  test('starts inside a folder', async () => {
    const { top } = tree();
    write(join(top, 'x/.mood'), 'inside');
    expect(await readAttribute(join(top, 'x'), 'mood', { top: join(top, 'x') })).toBe('inside');
  });

  test('passes over folders, links and names too long to have an attribute file', async () => {
    const { top } = tree();
    mkdirSync(join(top, 'x/.mood'));
    symlinkSync(write(join(top, 'secret'), 'secret'), join(top, 'x/y/.mood'));
    const file = write(join(top, 'x/y', 'n'.repeat(255)), '');
    expect(await readAttribute(file, 'mood')).toBe('calm');
  });

  test('says what is wrong with its arguments', async () => {
    const { top, file } = tree();
    const refusals = [
      [[undefined, 'mood'], 'USAGE', 'required argument path not specified'],
      [[file, ''], 'USAGE', 'required argument attribute not specified'],
      [[join(top, 'gone'), 'mood'], 'NOT_FOUND', 'gone does not exist'],
      [['a\0b', 'mood'], 'USAGE', 'is not a valid UNIX path'],
      [[file, 'mood', { top: join(top, 'x/y/a') }], 'USAGE', 'does not contain'],
      [[file, './secret'], 'USAGE', 'is no attribute name'],
    ];
    for (const [args, code, words] of refusals) {
      const message = expect.stringContaining(words);
      await expect(readAttribute(...args)).rejects.toMatchObject({ code, message });
    }
  });
});
