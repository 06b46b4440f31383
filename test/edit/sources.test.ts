import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setAttributeSync } from '@napi-rs/xattr';
import { describe, expect, test } from 'vitest';
import { replaceFields } from '#built/src/api/fields.js';
import { jpeg, xmp, xmpTitle } from '../support/images.js';
import { needs } from '../support/needs.js';
import { page, PROJECT } from '../support/sandbox.js';
import { editSandbox, exiftool, getfattr, messages, places, text } from './sandbox.js';

describe('the choice of a place', () => {
  test('extended attributes get the names that file managers read', async () => {
    const { write, set, fields } = editSandbox({ fields: { client: 'text' } });
    const path = write('a.txt', 'text');
    await set(path, ['title=T', 'description=D', 'tags=a,é', 'rating=3.5', 'client=C', 'url=U']);
    const names = 'dublincore.title xdg.comment xdg.tags baloo.rating client xdg.origin.url'.split(
      ' ',
    );
    expect(names.map((name) => getfattr(path, `user.${name}`))).toEqual([
      'T',
      'D',
      'a,é',
      '7',
      'C',
      'U',
    ]);
    await set(path, { rating: 3.3 });
    expect((await fields(path)).rating).toBe(3.3);
  });

  test('unset says that a sidecar which cannot be read stays', async () => {
    const { write, unset } = editSandbox();
    const path = write('a.txt', 'text');
    const sidecar = write('.a.txt.meta', '{ "title": "Private", ');
    const { notes, errors } = await unset(path, 'description');
    expect(errors).toEqual([]);
    expect(notes).toEqual([
      expect.stringMatching(/^what sidecar could not read stays.*a.txt.meta/),
    ]);
    expect(text(sidecar)).toContain('Private');
  });

  test.each(['user.xdg.tags', 'user.tags'])('binary data in %s is left alone', async (name) => {
    const { write, set, fields } = editSandbox();
    const path = write('a.txt', 'text');
    setAttributeSync(path, name, 'a\0b');
    const result = await set(path, ['tags=+new']);
    expect([places(result), result.notes]).toEqual([
      ['sidecar'],
      [expect.stringMatching(/binary/)],
    ]);
    expect([getfattr(path, name), (await fields(path)).tags]).toEqual(['a\0b', ['new']]);
  });

  test('an item with a comma is told from two items', async () => {
    const { write, set, fields } = editSandbox();
    const path = write('a.txt', 'text');
    for (const tags of [['a,b'], ['a', 'b'], ['a,b']]) {
      await set(path, { tags }, { to: 'sidecar' });
      expect((await fields(path)).tags).toEqual(tags);
    }
  });

  test('what an attribute cannot hold goes to the sidecar, which goes when it is empty', async () => {
    const { write, set, unset, names, fields } = editSandbox();
    const path = write('a.txt', 'text');
    const result = await set(path, { title: 'T', tags: ['a,b'], shelf: '2' });
    expect(result.writes.map(({ changes }) => changes)).toEqual([
      { title: 'T' },
      { tags: ['a,b'], shelf: '2' },
    ]);
    expect(await fields(path)).toEqual({ title: 'T', tags: ['a,b'], shelf: '2' });
    await unset(path, ['tags', 'shelf']);
    expect(names()).toEqual(['a.txt']);
  });

  test('the config orders scribes, forbids rewriting, and names the sidecar', async () => {
    const scribes = { embedded: false, sidecar: { priority: 50 } };
    const { write, set, unset } = editSandbox({
      scribes,
      miners: { sidecar: { hidden: false, suffix: 'yml' } },
    });
    const content = jpeg({ xmp: xmpTitle('Old') });
    const path = write('a.jpg', content);
    await set(path, { title: 'New' });
    expect(text(`${path}.yml`)).toBe('title: New\n');
    expect(messages(await unset(path, 'title'))).toMatch(/"Old" lives in the exif source/);
    await expect(set(path, { title: 'x' }, { to: 'embedded' })).rejects.toThrow(
      /no scribe embedded/,
    );
    expect(readFileSync(path)).toEqual(content);
  });

  test('an XMP sidecar is used where one exists, for the fields that it has', async () => {
    needs('perl');
    const { write, set, names } = editSandbox();
    const path = write('a.txt', 'text');
    const sidecar = write('a.xmp', xmp('', 'xmlns:my="urn:my/" my:edit="kept"'));
    await set(path, { title: 'Été', url: 'U' }, { to: 'sidecar' });
    expect(exiftool(sidecar)).toMatchObject({ 'XMP-dc:Title': 'Été', 'XMP-my:Edit': 'kept' });
    expect(names()).toEqual(['.a.txt.meta', 'a.txt', 'a.xmp']);
  });

  test('what is measured from the content is read-only', async () => {
    const { write, set } = editSandbox();
    expect(messages(await set(write('a.jpg', jpeg()), { width: 5 }))).toMatch(
      /width: it is read-only/,
    );
  });

  test('the example scribe loads as a miner does', async () => {
    const module = (name) => ({ module: join(PROJECT, `config/plugins/recipe-${name}.mjs`) });
    const { write, set } = editSandbox({
      miners: { recipe: module('miner') },
      scribes: { recipe: module('scribe') },
    });
    const path = write('a.recipe', 'Title: Soup\nTags: hot\n\nBoil.\n');
    expect(places(await set(path, { tags: '+thé', description: 'D' }))).toEqual([
      'recipe',
      'xattr',
    ]);
    expect(places(await set(path, { title: 'two\nlines' }))).toEqual(['xattr']);
    expect(text(path)).toBe('Title: Soup\nTags: hot; thé\n\nBoil.\n');
  });

  test('a scribe that writes by its own means is not called in a dry run', async () => {
    const { write, set, names } = editSandbox();
    const module = write(
      'log.mjs',
      `import { writeFileSync } from 'node:fs';
      export default () => ({ name: 'log', priority: 99, fields: ['title'], accepts: () => true,
        write: (file, changes) => writeFileSync(file.path + '.log', changes.title) });`,
    );
    const path = write('a.txt', '');
    const config = { scribes: { log: { module } } };
    const rehearsed = await set(path, { title: 'T' }, { config, dryRun: true });
    expect(names()).toEqual(['a.txt', 'log.mjs']);
    expect(await set(path, { title: 'T' }, { config })).toEqual(rehearsed);
    expect(text(`${path}.log`)).toBe('T');
  });
});

describe('what was set is what is read', () => {
  const PLACES = ['embedded', 'xattr', 'attribute', 'sidecar', 'index'];

  test('higher copies are updated, and a removed tag leaves every place', async () => {
    needs('perl');
    const { write, set, unset, show } = editSandbox();
    const path = write('a.jpg', jpeg());
    for (const to of PLACES) await set(path, [`title=${to}`, `tags=all,${to}`], { to });
    const rehearsed = await set(path, ['title=New', 'tags=-all'], { dryRun: true });
    expect((await show(path)).fields.title).toBe('index');
    const result = await set(path, ['title=New', 'tags=-all']);
    expect(result).toEqual(rehearsed);
    expect(places(result).sort()).toEqual(PLACES.toSorted());
    expect((await show(path)).fields).toMatchObject({ title: 'New', tags: PLACES.toReversed() });
    await set(path, ['tags==only']);
    expect(await show(path)).toMatchObject({
      fields: { tags: ['only'] },
      sources: { tags: ['exif'] },
    });
    await unset(path, 'title', { to: 'index' });
    expect((await show(path)).sources.title).toEqual(['sidecar']);
    await unset(path, 'title');
    expect((await show(path)).fields.title).toBeUndefined();
  });

  test('a read-only source is outranked, but cannot be emptied', async () => {
    const { write, set, fields } = editSandbox();
    const head = '<meta name="keywords" content="old"><meta name="author" content="Ann; Bo">';
    const path = write('a.html', page('Old', head));
    await set(path, ['title=New', 'creator=-Ann', 'tags=new']);
    expect(await fields(path)).toMatchObject({
      title: 'New',
      creator: ['Bo'],
      tags: ['new', 'old'],
    });
    expect(messages(await set(path, ['tags=-old']))).toMatch(/"old" lives in the html source/);
  });

  test('a sidecar of another program is outranked, and named where its value cannot go', async () => {
    const { write, set, unset, fields, tree } = editSandbox();
    const path = write('a.jpg', jpeg());
    write('a.jpg.json', '{"description": "Old", "tags": ["old"]}');
    await set(path, { description: 'New' });
    await set(path, ['tags=new'], { to: 'sidecar' });
    expect((await fields(path)).description).toBe('New');
    expect(text(`${tree}/.a.jpg.meta`)).toBe('description: New\ntags:\n  - new\n');
    expect(messages(await unset(path, 'description'))).toMatch(/"Old" lives in a.jpg.json/);
  });

  test('folders hand fields down, and inherited tags are never copied', async () => {
    const { write, set, unset, fields, tree } = editSandbox();
    const [path, other] = [write('sub/a.txt', ''), write('b.txt', '')];
    await set(tree, ['language=fr', 'tags=shared']);
    await set(path, ['tags=+own']);
    expect(getfattr(path, 'user.xdg.tags')).toBe('own');
    expect(messages(await set(path, ['tags=-shared']))).toContain(`inherited from ${tree}/.tags`);
    expect(messages(await unset(`${tree}/sub`, 'language'))).toContain(`from ${tree}/.language`);
    await set(`${tree}/sub`, ['language=']);
    expect(text(`${tree}/sub/.language`)).toBe('');
    expect(await fields(path)).toEqual({ tags: ['own', 'shared'] });
    expect(messages(await set(other, ['language=']))).toBe('');
    expect((await fields(other)).language).toBeUndefined();
    await unset(other, 'language');
    expect((await fields(other)).language).toBe('fr');
  });

  test('replacing all removes every other field that can go', async () => {
    needs('perl');
    const { write, set, fields, options, names } = editSandbox();
    const path = write('a.jpg', jpeg({ xmp: xmpTitle('Old') }));
    write('.a.jpg.meta', 'shelf: { room: 2 }\nrating: 3\n');
    await set(path, ['tags=a', 'url=U']);
    const [result] = await replaceFields(path, { tags: ['b'], description: 'D' }, options);
    expect(result.errors).toEqual([]);
    expect(await fields(path)).toEqual({
      tags: ['b'],
      description: 'D',
      width: 30,
      height: 20,
      orientation: 'landscape',
    });
    expect(names()).toEqual(['a.jpg']);
  });
});
