import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scan } from '../../src/index.js';
import { QUICK, readRecords, recordsUntil, startDaemon, tag, WATCHERS } from '../support/daemon.js';
import { eventually, page, sandbox, write } from '../support/sandbox.js';

/** Each takes a file, a folder, another folder, a fresh name and a place outside the tree. */
const CHANGES = {
  create: ({ into, name }) => write(join(into, `${name}.html`), page(name)),
  deep: ({ into, name }) => write(join(into, name, 'in', 'a.html'), page(name)),
  edit: ({ file, name }) => write(file, page(name)),
  sameMtime({ file, name }) {
    fs.utimesSync(write(file, page(name)), 1e9, 1e9);
  },
  save: ({ file, name }) => fs.renameSync(write(`${file}.new`, page(name)), file),
  tag: ({ file, name }) => tag(file, name),
  sidecar: ({ file, name }) => write(`${file}.meta`, `description: ${name}`),
  unsidecar: ({ file }) => fs.rmSync(`${file}.meta`, { force: true }),
  move: ({ file, into, name }) => fs.renameSync(file, join(into, `${name}.html`)),
  overwrite: ({ file, into }) => fs.renameSync(file, join(into, 'a.html')),
  remove: ({ file }) => fs.rmSync(file),
  toFolder({ file, name }) {
    fs.rmSync(file);
    write(join(file, 'b.html'), page(name));
  },
  inherit: ({ into, name }) => write(join(into, '.language'), name),
  blank: ({ into }) => write(join(into, '.language'), ''),
  ignore: ({ folder }) => write(join(folder, '.metamineignore'), 'in/\na.*\n'),
  unignore: ({ folder }) => fs.rmSync(join(folder, '.metamineignore'), { force: true }),
  moveFolder: ({ folder, into, name }) =>
    fs.renameSync(folder, join(into.startsWith(folder) ? dirname(folder) : into, name)),
  moveOut: ({ folder, outside }) => fs.renameSync(folder, outside),
  moveIn: ({ into, name, outside }) =>
    fs.renameSync(dirname(write(join(outside, 'o.html'), page(name))), join(into, name)),
  bounce({ folder, outside }) {
    fs.renameSync(folder, outside);
    fs.renameSync(outside, folder);
  },
  replaceFolder({ folder, name }) {
    fs.rmSync(folder, { recursive: true });
    write(join(folder, 'r.html'), page(name));
  },
};

const step = fc.tuple(
  fc.constantFrom(...Object.keys(CHANGES), 'create', 'deep'),
  fc.nat(),
  fc.nat(),
  fc.constantFrom(0, 0, 0, 3, 20),
);

function apply(box, [kind, first, second], serial) {
  const paths = fs
    .readdirSync(box.tree, { recursive: true })
    .sort()
    .map((name) => join(box.tree, name));
  const folders = paths.filter((path) => fs.statSync(path).isDirectory());
  const files = paths.filter((path) => path.endsWith('.html') && !folders.includes(path));
  const pick = (list, number) => list[number % list.length];
  const name = `n${serial + 1000}`;
  const places = {
    file: pick(files, first),
    folder: pick(folders, first),
    into: pick([box.tree, ...folders], second),
  };
  try {
    CHANGES[places.file && places.folder ? kind : 'deep']({
      ...places,
      name,
      outside: join(box.home, name),
    });
  } catch (error) {
    // A file cannot overwrite a folder that took its name.
    if (error.code !== 'EISDIR') throw error;
  }
}

const comparable = (records) =>
  Object.values(records).map((record) => ({ ...record, id: 0, indexed: '' }));

test.each(
  WATCHERS.flatMap((watcher, at) => [
    [watcher, 'running', at + 1],
    [watcher, 'killed', at + 11],
  ]),
)(
  'once the disk is quiet, index and store equal a fresh scan (%s, %s, seed %i)',
  async (watcher, fate, seed) => {
    const box = sandbox();
    const copy = join(box.home, 'copy.json');
    box.configure({
      host: 'h',
      watch: { ...QUICK, watcher },
      stores: [{ type: 'json', file: copy }],
    });
    for (let n = 0; n < 40; n++) box.write(`d${n % 4}/e${n % 3}/f${n}.html`, page(`t${n}`));
    let daemon = await startDaemon(box, { wait: false });
    let serial = 0;
    for (let round = 0; round < 3; round++) {
      for (const [at, change] of fc
        .sample(step, { seed: seed * 10 + round, numRuns: 40, unbiased: true })
        .entries()) {
        apply(box, change, serial++);
        // The pauses vary how changes fall into batches; nothing waits on them.
        if (change[3]) await setTimeout(change[3]);
        if (fate === 'killed' && at === 25) daemon.child.kill('SIGKILL');
      }
      if (fate === 'killed')
        daemon = await daemon.done.then(() => startDaemon(box, { wait: false }));
      const index = join(box.home, `fresh${round}`);
      await scan(box.tree, { index, config: { host: 'h' } });
      const fresh = comparable(await readRecords(index, box.tree));
      expect(fresh.length).toBeGreaterThan(0);
      const records = await recordsUntil(box, (now) => expect(comparable(now)).toEqual(fresh));
      expect(new Set(Object.values(records).map(({ id }) => id)).size).toBe(fresh.length);
      await eventually(() =>
        expect(comparable(JSON.parse(fs.readFileSync(copy, 'utf8')))).toEqual(fresh),
      );
    }
  },
);
