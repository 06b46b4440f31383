import { existsSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { restoreKeptValues } from '#built/src/api/catalog.js';
import { usePostgres } from '../support/postgres.js';
import { all } from '../support/queries.js';
import { page, write } from '../support/sandbox.js';
import { BACKENDS, startCatalog } from './backends.js';

const postgres = usePostgres();

describe.each(BACKENDS)('a file object on %s', (backend) => {
  const start = () => startCatalog(backend, postgres);

  it('has no id before it is saved, and is then found by it', async () => {
    const { catalog, open, index } = await start();
    const file = (await catalog.file('/no/such/file')).set('Client', 'Acme').set({ age: '4' });
    expect([file.id, file.get('age'), await catalog.hasPath(file.path)]).toEqual([
      undefined,
      4,
      false,
    ]);
    expect(existsSync(index)).toBe(false);
    const id = await file.save();
    const again = await (await open()).fileById(id);
    expect(again).toMatchObject({ id, host: 'laptop', path: '/no/such/file' });
    expect(again.fields).toEqual({ client: 'Acme', age: 4 });
    expect([await catalog.hasId(id), await catalog.hasPath(file.path), await file.save()]).toEqual([
      true,
      true,
      id,
    ]);
  });

  it('is an error for an unknown id', async () => {
    const { catalog } = await start();
    await (await catalog.file('/a')).save();
    for (const id of [0, 77, 2 ** 40]) {
      expect(await catalog.hasId(id)).toBe(false);
      await expect(catalog.fileById(id)).rejects.toMatchObject({ code: 'NOT_FOUND' });
    }
    await expect(catalog.fileById(1.5)).rejects.toMatchObject({ code: 'BAD_INPUT' });
  });

  it('loads, unsets and deletes, and saves only what was set', async () => {
    const { catalog } = await start();
    const [one, two] = [await catalog.file('/a'), await catalog.file('/a')];
    const ids = await Promise.all([
      one.set({ title: 'T', age: 1 }).save(),
      two.set('tags', 'a, b').save(),
    ]);
    expect(ids[1]).toBe(ids[0]);
    await two.set('age', null).save();
    expect((await one.set('title', 'Unsaved').load()).fields).toEqual({
      title: 'T',
      tags: ['a', 'b'],
    });
    await one.delete();
    expect([one.id, one.fields, await catalog.hasId(ids[0]), (await two.load()).id]).toEqual([
      undefined,
      {},
      false,
      undefined,
    ]);
  });

  it('keeps hosts and awkward paths apart', async () => {
    const { catalog } = await start();
    const paths = ['/a', '/\udcff', '/\ufffd', `/${'d'.repeat(199)}`.repeat(20)];
    const places = ['laptop', 'nas'].flatMap((host) => paths.map((path) => ({ host, path })));
    const ids = [];
    for (const { host, path } of places)
      ids.push(await (await catalog.file(path, { host })).save());
    for (const [at, id] of ids.entries())
      expect(await catalog.fileById(id)).toMatchObject(places[at]);
    expect(await catalog.hasId(ids[0], { host: 'nas' })).toBe(false);
  });

  it('resolves links only when asked, and only on this machine', async () => {
    const { catalog, at, write } = await start();
    symlinkSync(write('real', ''), at('link'));
    const pathOf = async (options) => basename((await catalog.file(at('x/../link'), options)).path);
    expect([
      await pathOf({}),
      await pathOf({ resolve: true }),
      await pathOf({ resolve: true, host: 'nas' }),
    ]).toEqual(['link', 'real', 'link']);
  });

  it('refuses what does not fit, and changes nothing then', async () => {
    const { catalog } = await start();
    const file = await catalog.file('/a');
    expect(() => file.set({ title: 'T', rating: 9 })).toThrow(/rating: 9 is out of range/);
    expect(() => file.set('size', 1)).toThrow(/key of the record/);
    expect(() => file.set('__proto__', 'x')).toThrow(/no field name/);
    expect(() => file.set('title', 'x'.repeat(70_000))).toThrow(/limits.value/);
    expect([file.fields, file.get('constructor')]).toEqual([{}, undefined]);
    for (const [path, host] of [
      ['a', 'nas'],
      ['/a\0'],
      [''],
      [`/${'n'.repeat(3000)}`],
      ['/a', ''],
    ]) {
      await expect(catalog.file(path, { host })).rejects.toMatchObject({ code: 'BAD_INPUT' });
    }
  });

  it('is found by the catalog whether or not it is indexed', async () => {
    const { at, catalog, scan, write } = await start();
    const hits = async (query) => (await all(catalog.find(query))).map(({ path }) => path).sort();
    await (await catalog.file('/far', { host: 'nas' })).set({ age: 7, shelf: 'B' }).save();
    await (await catalog.file(write('a.html', page('Mined')))).set('age', 5).save();
    expect([await hits('age>4'), await hits('shelf:b host:nas')]).toEqual([
      ['/far', at('a.html')],
      ['/far'],
    ]);
    await scan();
    for await (const file of catalog.find('title:mined')) await file.set('age', 9).save();
    expect([await hits('age>8'), await hits('')]).toEqual([[at('a.html')], ['/far', at('a.html')]]);
  });

  async function indexed() {
    const box = await start();
    box.write('a.html', page('Page A', '<meta name="keywords" content="mined">'));
    box.write('b.html', page('Page B'));
    await box.scan();
    const file = await box.catalog.file(box.at('a.html'));
    const id = await file.set({ client: 'Acme', title: 'Mine', tags: ['own'] }).save();
    async function holders(options?) {
      await box.scan(options);
      return (await box.found('client:acme')).map(({ path }) => basename(path));
    }
    return { ...box, file, id, holders };
  }

  it('is searchable at once as the index source, and gives way when deleted', async () => {
    const { file, found, catalog } = await indexed();
    const [record] = await found('client:acme tags:own tags:mined');
    expect(record).toMatchObject({
      fields: { title: 'Mine', tags: ['own', 'mined'] },
      sources: { title: ['index'], tags: ['index', 'html'] },
    });
    expect((await catalog.fileById(record.id)).record).toEqual(record);
    await file.delete();
    expect((await file.load()).fields).toEqual({ title: 'Page A', tags: ['mined'] });
    expect([file.id, await found('client:acme')]).toEqual([record.id, []]);
  });

  it('gives the mined value that it hid as soon as it is unset', async () => {
    const { catalog, id } = await indexed();
    const file = await catalog.fileById(id);
    expect(file.set('title', null).get('title')).toBe('Page A');
    await file.delete();
    expect(file.fields).toEqual({ title: 'Page A', tags: ['mined'] });
  });

  it('is restored as it was dumped where its field is not declared', async () => {
    const { catalog, options } = await start();
    const fields = { author: 'A', creator: ['B'], people: ['C, D'], count: 7, code: '007' };
    await restoreKeptValues(
      JSON.stringify({ format: 1, files: [{ path: '/a', fields }] }),
      options,
    );
    expect((await catalog.file('/a')).fields).toEqual(fields);
  });

  it('survives a rewrite, an absence and a rebuild that renumbers', async () => {
    const { at, catalog, holders, id, write } = await indexed();
    write('a.html', page('Rewritten'));
    expect(await holders()).toEqual(['a.html']);
    for (const name of '012') write(`${name}.html`, page(name));
    expect(await holders({ rebuild: true })).toEqual(['a.html']);
    rmSync(at('a.html'));
    expect(await holders({ rebuild: true })).toEqual([]);
    write('a.html', page('Back'));
    expect(await holders()).toEqual(['a.html']);
    rmSync(at('a.html'));
    expect(await holders()).toEqual([]);
    write('a.html', page('Back again'));
    expect([await holders(), (await catalog.fileById(id)).path]).toEqual([
      ['a.html'],
      at('a.html'),
    ]);
  });

  it('follows renames: plain, with an edit, in a swap, and by way of another folder', async () => {
    const { at, file, holders, home, id } = await indexed();
    const move = (from, to) => renameSync(at(`${from}.html`), at(`${to}.html`));
    move('a', 'c');
    expect(await holders()).toEqual(['c.html']);
    move('c', 'd');
    write(at('d.html'), page('Edited'));
    expect(await holders()).toEqual(['d.html']);
    for (const [from, to] of ['dt', 'bd', 'tb']) move(from, to);
    expect(await holders()).toEqual(['b.html']);
    renameSync(at('b.html'), join(home, 'away'));
    expect(await holders()).toEqual([]);
    renameSync(join(home, 'away'), at('e.html'));
    expect(await holders()).toEqual(['e.html']);
    expect([await file.set('age', 3).save(), file.path]).toEqual([id, at('e.html')]);
  });

  it('keeps its id when the file is indexed later', async () => {
    const { at, catalog, found, scan, write } = await start();
    const id = await (await catalog.file(at('new.html'))).set('client', 'Acme').save();
    write('new.html', page('New'));
    await scan();
    expect(await found('client:acme')).toMatchObject([
      { mime: 'text/html', fields: { title: 'New' } },
    ]);
    expect((await catalog.fileById(id)).fields).toEqual({ title: 'New', client: 'Acme' });
  });

  it('is dumped and restored, with its id', async () => {
    const from = await start();
    const saved = [
      await from.catalog.file('/\udcff').then((file) => file.set({ age: 4, tags: ['007'] })),
      await from.catalog
        .file('/a', { host: 'nas' })
        .then((file) => file.set('constructor', 'é\n"')),
    ];
    for (const file of saved) await file.save();
    const dump = join(from.home, 'kept.json');
    await from.ok('kept', 'dump', '-o', dump, ...(from.url ? ['--from', from.url] : []));
    for (const target of BACKENDS) {
      const to = await startCatalog(target, postgres);
      const restore = (file) =>
        to.run('kept', 'restore', file, ...(to.url ? ['--to', to.url] : []));
      const files = [
        { path: '/fine', fields: {} },
        { path: '/bad', fields: { rating: 9 } },
      ];
      const refused = await restore(
        write(join(to.home, 'bad'), JSON.stringify({ format: 1, files })),
      );
      expect(refused.stderr).toMatch(/nothing was restored: \/bad: rating/);
      expect(await to.catalog.hasPath('/fine')).toBe(false);
      expect((await restore(dump)).stdout).toBe('Restored the values of 2 files.\n');
      for (const { id, host, path, fields } of saved) {
        const restored = await to.catalog.file(path, { host });
        expect([restored.fields, restored.id === id]).toEqual([fields, target === backend]);
      }
      expect(saved.map(({ id }) => id)).not.toContain(
        await (await to.catalog.file('/next')).save(),
      );
    }
  });
});

describe('a file that no host has indexed', () => {
  it('is found in PostgreSQL, whatever its host sweeps, until it is deleted', async () => {
    const { at, catalog, found, scan } = await startCatalog('PostgreSQL', postgres);
    const files = [
      await catalog.file(at('none')),
      await catalog.file('/tape/1', { host: 'vault' }),
    ];
    for (const file of files) await file.set('client', 'Acme').save();
    await scan();
    const hits = (await found('client:acme')).map(({ id, host, size }) => [id, host, size]);
    expect(hits.sort()).toEqual(files.map(({ id, host }) => [id, host, 0]));
    for (const file of files) await file.delete();
    expect(await found('')).toEqual([]);
  });
});
