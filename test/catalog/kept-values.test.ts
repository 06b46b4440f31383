import { mkdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { editKeptValues } from '#built/src/catalog/kept-values.js';
import { page, sandbox } from '../support/sandbox.js';
import { updateIndex } from '../support/update-index.js';

async function start({ scan = true } = {}) {
  const box = sandbox();
  const location = { index: box.index, config: {} };
  const at = (name) => join(box.tree, name);
  const keep = (name, more) => editKeptValues(at(name), (old) => ({ ...old, ...more }), location);
  const clients = async (...args) => {
    await box.scan(...args);
    const records = Object.entries(await box.records());
    return Object.fromEntries(records.map(([name, { fields }]) => [name, fields.client]));
  };
  box.write('a.html', page('Page A'));
  box.write('b.html', page('Page B'));
  if (scan) await box.scan();
  await keep('a.html', { client: 'Acme' });
  return { ...box, location, at, keep, clients };
}

describe('kept values', () => {
  it('outrank the file, and show after updateIndex', async () => {
    const { at, keep, location, records } = await start();
    await keep('a.html', { title: 'Mine' });
    await updateIndex([at('a.html')], location);
    expect((await records())['a.html']).toMatchObject({
      fields: { title: 'Mine', client: 'Acme' },
      sources: { title: ['index'], client: ['index'] },
    });
    await editKeptValues(at('a.html'), () => ({}), location);
    await updateIndex([], location);
    expect((await records())['a.html'].fields).toEqual({ title: 'Page A' });
  });

  it('can be set before there is an index', async () => {
    const { clients } = await start({ scan: false });
    expect(await clients()).toEqual({ 'a.html': 'Acme' });
  });

  it('survive a rewrite and a rebuild, with the id', async () => {
    const { clients, records, write } = await start();
    const { id } = (await records())['a.html'];
    write('a.html', page('Changed'));
    write('0.html', page('First'));
    expect(await clients()).toEqual({ 'a.html': 'Acme' });
    expect(await clients('--rebuild')).toEqual({ 'a.html': 'Acme' });
    expect((await records())['a.html'].id).toBe(id);
  });

  it('wait for a file that is away, also through a rebuild', async () => {
    const { at, clients, write } = await start();
    rmSync(at('a.html'));
    expect(Object.keys(await clients())).toEqual(['b.html']);
    await clients('--rebuild');
    write('a.html', page('Back'));
    expect(await clients()).toEqual({ 'a.html': 'Acme' });
  });

  it('follow renames of the file and its folder, and leave the old path clean', async () => {
    const { at, clients, write } = await start();
    mkdirSync(at('d'));
    renameSync(at('a.html'), at('d/c.html'));
    expect(await clients()).toEqual({ 'd/c.html': 'Acme' });
    renameSync(at('d'), at('e'));
    write('a.html', page('Another'));
    expect(await clients()).toEqual({ 'e/c.html': 'Acme' });
    expect(await clients('--rebuild')).toEqual({ 'e/c.html': 'Acme' });
  });

  it('follow a swap of names', async () => {
    const { at, clients, keep } = await start();
    await keep('b.html', { client: 'Bolt' });
    await clients();
    for (const [from, to] of ['at', 'ba', 'tb']) renameSync(at(`${from}.html`), at(`${to}.html`));
    expect(await clients()).toEqual({ 'a.html': 'Bolt', 'b.html': 'Acme' });
    expect(await clients('--rebuild')).toEqual({ 'a.html': 'Bolt', 'b.html': 'Acme' });
  });

  it("stay with the path through an editor's save by rename", async () => {
    const { at, clients, write } = await start();
    renameSync(write('draft', page('Saved')), at('a.html'));
    expect(await clients()).toEqual({ 'a.html': 'Acme' });
  });

  it('lose no concurrent edit, and none of an edit that throws', async () => {
    const { at, location } = await start();
    const edit = (change) => editKeptValues(at('a.html'), change, location);
    const count = (old) => ({ ...old, pages: (old.pages ?? 0) + 1 });
    await Promise.all(Array.from({ length: 10 }, () => edit(count)));
    await expect(edit(() => JSON.parse('{'))).rejects.toThrow(SyntaxError);
    let seen;
    await edit((old) => (seen = old));
    expect(seen).toEqual({ client: 'Acme', pages: 10 });
  });
});
