import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  noteMiner,
  QUICK,
  recordsUntil,
  startDaemon,
  tag,
  titlesBecome,
  WATCHERS,
} from '../support/daemon.js';
import { page, sandbox, write } from '../support/sandbox.js';

describe.each(WATCHERS)('under the %s watcher', (watcher) => {
  async function watching(files, config = {}) {
    const box = sandbox();
    const note = noteMiner(box);
    box.configure({ watch: { ...QUICK, watcher }, miners: note.miners, ...config });
    for (const [name, title] of Object.entries(files)) box.write(name, page(title));
    const daemon = await startDaemon(box, { args: [box.tree, '--json'] });
    const at = (name) => join(box.tree, name);
    return { box, daemon, note, at, before: await titlesBecome(box, files) };
  }

  test('each kind of change to a file reaches the index', async () => {
    const { box, at, before } = await watching({ 'a.html': 'one' });
    const fieldsBecome = (fields) =>
      recordsUntil(box, (records) => expect(records['a.html']?.fields).toEqual(fields));

    box.write('a.html', page('two'));
    await fieldsBecome({ title: 'two' });
    const { atime, mtime } = fs.statSync(at('a.html'));
    fs.utimesSync(at('a.html'), atime, mtime);
    await recordsUntil(box, (records) => expect(records['a.html'].mtime).toBe(mtime.toISOString()));
    fs.utimesSync(box.write('a.html', page('six')), atime, mtime);
    await fieldsBecome({ title: 'six' });
    fs.renameSync(box.write('.a.swp', page('saved')), at('a.html'));
    expect((await fieldsBecome({ title: 'saved' }))['a.html'].id).toBe(before['a.html'].id);
    tag(at('a.html'), 'sand');
    await fieldsBecome({ title: 'saved', tags: ['sand'] });
    tag(at('a.html'), undefined);
    box.write('.a.html.meta', 'description: dunes');
    await fieldsBecome({ title: 'saved', description: 'dunes' });
    fs.rmSync(at('.a.html.meta'));
    box.write('.a.html.rating', '4');
    await fieldsBecome({ title: 'saved', rating: 4 });
    box.write('b.html', page('new'));
    fs.rmSync(at('a.html'));
    await titlesBecome(box, { 'b.html': 'new' });
  });

  test('attribute and ignore files rule all below them, without rereading content', async () => {
    const { box, note, at } = await watching({ 'x/y/a.html': 'a', 'x/b.html': 'b' });
    box.write('.language', 'fr');
    await recordsUntil(box, (records) => expect(records['x/y/a.html'].fields.language).toBe('fr'));
    box.write('x/y/.language', '');
    const records = await recordsUntil(box, (now) =>
      expect(now['x/y/a.html'].fields.language).toBeUndefined(),
    );
    expect(records['x/b.html'].fields.language).toBe('fr');
    expect(note.mined().sort()).toEqual(['a.html', 'b.html']);
    box.write('.metamineignore', 'y/\n');
    await titlesBecome(box, { 'x/b.html': 'b' });
    fs.rmSync(at('.metamineignore'));
    box.write('x/y/c.html', page('c'));
    await titlesBecome(box, { 'x/y/a.html': 'a', 'x/b.html': 'b', 'x/y/c.html': 'c' });
  });

  test('a renamed folder keeps its ids, is not read again, and stays watched', async () => {
    const { box, daemon, note, at, before } = await watching({
      'old/in/a.html': 'a',
      'k.html': 'k',
    });
    fs.renameSync(at('old'), at('new'));
    const after = await titlesBecome(box, { 'new/in/a.html': 'a', 'k.html': 'k' });
    expect(after['new/in/a.html'].id).toBe(before['old/in/a.html'].id);
    expect(note.mined()).toHaveLength(2);
    fs.renameSync(at('new/in/a.html'), at('b.html'));
    expect((await titlesBecome(box, { 'b.html': 'a', 'k.html': 'k' }))['b.html'].id).toBe(
      before['old/in/a.html'].id,
    );
    box.write('new/in/c.html', page('c'));
    await titlesBecome(box, { 'b.html': 'a', 'k.html': 'k', 'new/in/c.html': 'c' });
    expect(daemon.events()).toContainEqual({
      type: 'move',
      from: at('old/in/a.html'),
      path: at('new/in/a.html'),
      record: after['new/in/a.html'],
    });
  });

  test('folders moved in, moved out and replaced', async () => {
    const { box, at } = await watching({ 'd/a.html': 'a', 'k.html': 'k' });
    fs.utimesSync(write(join(box.home, 'outside/deep/o.html'), page('o')), 1e9, 1e9);
    fs.renameSync(join(box.home, 'outside'), at('in'));
    fs.rmSync(at('d'), { recursive: true });
    box.write('d/b.html', page('b'));
    await titlesBecome(box, { 'k.html': 'k', 'd/b.html': 'b', 'in/deep/o.html': 'o' });
    box.write('d/b.html', page('again'));
    fs.renameSync(at('in'), join(box.home, 'outside'));
    await titlesBecome(box, { 'k.html': 'k', 'd/b.html': 'again' });
  });

  test('names that are not UTF-8 are watched', async () => {
    const { box } = await watching({ 'k.html': 'k' });
    const folder = Buffer.concat([Buffer.from(`${box.tree}/`), Buffer.of(0xe9)]);
    const file = Buffer.concat([folder, Buffer.from('/\xff.html', 'latin1')]);
    fs.mkdirSync(folder);
    fs.writeFileSync(file, page('one'));
    await titlesBecome(box, { 'k.html': 'k', '\udce9/\udcff.html': 'one' });
    fs.writeFileSync(file, page('two'));
    await titlesBecome(box, { 'k.html': 'k', '\udce9/\udcff.html': 'two' });
  });

  test('a root that goes offline keeps its records, and is picked up again', async () => {
    const { box, daemon, before } = await watching({ 'd/a.html': 'a' });
    const away = join(box.home, 'away');
    fs.renameSync(box.tree, away);
    fs.mkdirSync(box.tree);
    await daemon.said('offline');
    await box.ok('sync');
    expect(JSON.parse(await box.ok('status', '--json')).roots).toMatchObject([
      { online: false, records: 1 },
    ]);
    write(join(away, 'd/b.html'), page('b'));
    fs.renameSync(away, box.tree);
    expect((await titlesBecome(box, { 'd/a.html': 'a', 'd/b.html': 'b' }))['d/a.html']).toEqual(
      before['d/a.html'],
    );
    box.write('d/c.html', page('c'));
    await titlesBecome(box, { 'd/a.html': 'a', 'd/b.html': 'b', 'd/c.html': 'c' });
  });
});
