import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import { usePostgres } from '../support/postgres.js';
import { PROJECT, write } from '../support/sandbox.js';
import { BACKENDS, startCatalog } from './backends.js';

const postgres = usePostgres();

const save = async (scope, path) => (await scope.file(path)).set('client', 'Acme').save();

function gate() {
  let open;
  return { passed: new Promise((resolve) => (open = resolve)), open };
}

describe.each(BACKENDS)('a transaction on %s', (backend) => {
  async function start() {
    const box = await startCatalog(backend, postgres);
    const other = await box.open();
    async function written() {
      const paths = [];
      for (const path of ['/a', '/b', '/c']) if (await other.hasPath(path)) paths.push(path);
      return paths;
    }
    return { ...box, written };
  }

  it('writes at the outermost commit only, and reads its own writes', async () => {
    const { catalog, written } = await start();
    const outer = catalog.begin();
    const inner = outer.begin();
    const id = await save(inner, '/a');
    await inner.commit();
    expect([(await outer.fileById(id)).get('client'), await written()]).toEqual(['Acme', []]);
    await outer.commit();
    expect((await catalog.fileById(id)).path).toBe('/a');
    await expect(outer.commit()).rejects.toThrow(/already ended/);
  });

  it('fails at the outer commit after an inner rollback, and writes nothing', async () => {
    const { catalog, written } = await start();
    const outer = catalog.begin();
    await save(outer, '/a');
    outer.begin({ caller: 'the importer' }).rollback();
    await save(outer, '/b');
    await expect(outer.commit()).rejects.toThrow(/nothing was written.*the importer/);
    outer.rollback();
    await save(catalog, '/c');
    expect(await written()).toEqual(['/c']);
  });

  it('does not commit over a nested level or a save that has not ended', async () => {
    const { catalog, written } = await start();
    const outer = catalog.begin();
    const inner = outer.begin();
    await save(inner, '/a');
    await expect(outer.commit()).rejects.toThrow(/nested transaction.*has not ended/);
    await expect(inner.commit()).rejects.toThrow(/rolled back/);
    const file = await catalog.file('/b');
    let saving;
    const hasty = catalog.transaction(() => void (saving = file.save().catch(String)));
    await expect(hasty).rejects.toThrow(/save\(\).*has not ended/);
    expect([await saving, await written()]).toEqual([expect.stringMatching(/rolled back/), []]);
  });

  it('takes in all that its callback does, and undoes it on a throw', async () => {
    const { catalog, written } = await start();
    const file = (await catalog.file('/a')).set('age', 4);
    const failing = catalog.transaction(async () => {
      await file.save();
      await catalog.transaction(() => save(catalog, '/b'));
      throw new Error('mine');
    });
    await expect(failing).rejects.toThrow('mine');
    expect([file.id, file.fields, await written()]).toEqual([undefined, { age: 4 }, []]);
    const swallowing = catalog.transaction(async () => {
      await file.save();
      await catalog.transaction(() => JSON.parse('{')).catch(() => undefined);
    });
    await expect(swallowing).rejects.toMatchObject({ code: 'TRANSACTION' });
    const id = await catalog.transaction(() => file.save());
    expect((await catalog.fileById(id)).fields).toEqual({ age: 4 });
  });

  it('deletes and saves again in order', async () => {
    const { catalog } = await start();
    await save(catalog, '/a');
    await catalog.transaction(async () => {
      const file = await catalog.file('/a');
      await file.delete();
      expect(await catalog.hasPath('/a')).toBe(false);
      await file.set('age', 1).save();
      await file.set('title', 'T').save();
    });
    expect((await catalog.file('/a')).fields).toEqual({ age: 1, title: 'T' });
  });

  it('is never shared by tasks that run at once', async () => {
    const { catalog, written } = await start();
    const [saved, done] = [gate(), gate()];
    const failing = catalog.transaction(async () => {
      await save(catalog, '/a').then(saved.open);
      await done.passed;
      throw new Error('mine');
    });
    const begun = catalog.begin();
    const second = catalog.begin();
    expect(catalog.inTransaction()).toBeUndefined();
    await saved.passed;
    expect(await catalog.hasPath('/a')).toBe(false);
    await Promise.all([save(begun, '/a'), save(second, '/b'), save(catalog, '/c')]);
    begun.rollback();
    await second.commit().then(done.open);
    await expect(failing).rejects.toThrow('mine');
    expect(await written()).toEqual(['/b', '/c']);
  });

  it('refuses the writes of a task that outlives its rollback', async () => {
    const { catalog, written } = await start();
    const late = gate();
    let straggler;
    await catalog.transaction((transaction) => {
      straggler = late.passed.then(() => save(catalog, '/a'));
      transaction.rollback();
    });
    late.open();
    await expect(straggler).rejects.toThrow(/rolled back/);
    expect(await written()).toEqual([]);
  });

  it('tells its caller and pid, and warns of each guard that is abandoned', async () => {
    const { options, home, written } = await start();
    const source = `import { openCatalog } from '${pathToFileURL(join(PROJECT, 'dist/src/api/catalog.js'))}';
      const catalog = await openCatalog(${JSON.stringify(options)});
      const wrapper = () => catalog.begin({ caller: wrapper });
      async function guarded(path) {
        await using guard = catalog.begin();
        await (await guard.file(path)).save();
        if (path === '/b') await guard.commit();
      }
      function viaWrapper() { return wrapper(); }
      await guarded('/a');
      await guarded('/b');
      const forgotten = viaWrapper();
      await (await forgotten.file('/c')).save();
      console.log(JSON.stringify([forgotten.inTransaction(), process.pid]));`;
    const compilerOptions = { target: 'es2022', module: 'esnext' };
    const { outputText } = ts.transpileModule(source, { compilerOptions });
    const script = write(join(home, 'script.mjs'), outputText);
    const { stdout, stderr } = await promisify(execFile)(process.execPath, [script]);
    const placeOf = (code) =>
      `script.mjs:${outputText.split('\n').findIndex((line) => line.includes(code)) + 1}:`;
    const [origin, pid] = JSON.parse(stdout);
    expect(origin).toEqual({ caller: expect.stringContaining(placeOf('return wrapper()')), pid });
    expect(stderr.match(/script.mjs:\d+:(?=.*rolled back)/g)).toEqual(
      ['catalog.begin()', 'return wrapper()'].map(placeOf),
    );
    expect(await written()).toEqual(['/b']);
  });
});
