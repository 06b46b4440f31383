/** A library whose `.note` files are read by a miner that tells of each, and obeys their first word. */
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { TextReader } from '#built/src/fulltext/cache/reader.js';
import { library, metamine } from '../api/library.js';

const minerSource = (log, home, version) => `
  import * as fs from 'node:fs';
  const rest = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
  export default () => ({
    name: 'note', version: ${version}, priority: 55,
    accepts: (file) => file.extension === 'note',
    mine() {},
    text(file, sink) {
      fs.appendFileSync('${log}', file.name + '/');
      const text = file.head.toString();
      const [order] = text.split(' ');
      if (order === 'hang') for (;;);
      if (order === 'crash') process.exit(1);
      if (order === 'kill') process.kill(process.pid, 'SIGKILL');
      if (order === 'throw') throw new Error('it is encrypted');
      while (order === 'wait' && !fs.existsSync('${home}/go')) { sink.write(' '); rest(20); }
      for (const end = Date.now() + 2500; order === 'slow' && Date.now() < end; ) { sink.write(' '); rest(20); }
      while (order === 'endless') try { rest(20); file.read(++this.at, 1); } catch {}
      text.split('|').forEach((page, at) => (sink.page(at + 1), sink.write(page)));
    },
    at: 0,
  });`;

/** What the cache holds, by the path in the tree, read straight from it. */
export function cachedTexts({ index, tree }) {
  const cache = TextReader.open(index);
  try {
    return Object.fromEntries(
      (cache?.files(0, 10_000) ?? []).map(({ id, path, state, problems }) => {
        const text = Array.from(cache.sectionsOf(id), (section) => section.text.trim()).join('|');
        const notes = [...(state === 'done' ? [] : [state]), ...problems];
        return [path.replace(`${tree}/`, ''), [text, ...notes].join(' ! ')];
      }),
    );
  } finally {
    cache?.close();
  }
}

export function notes(files = {}, config = {}) {
  const box = library(files, config);
  const log = join(box.home, 'read.log');
  const useVersion = (version) => {
    const module = box.plugin(`note${version}`, minerSource(log, box.home, version));
    box.config.miners = { note: { module } };
  };
  useVersion(1);
  return {
    ...box,
    useVersion,
    texts: () => cachedTexts(box),
    /** The names of the notes that were read since the last call. */
    read() {
      const names = existsSync(log) ? readFileSync(log, 'utf8').split('/').slice(0, -1) : [];
      rmSync(log, { force: true });
      return names.sort();
    },
    /** The files that a query finds, and then whatever it says of its answer. */
    async found(query) {
      const [names, said] = [[], []];
      const options = { ...box.location, onNote: (note) => said.push(note) };
      for await (const { path } of metamine.find(query, options))
        names.push(path.replace(`${box.tree}/`, ''));
      return [...names, ...said];
    },
    status: async () => (await metamine.status(box.location)).text,
    explain: async (name) => (await metamine.explain(box.at(name), box.location)).text,
  };
}
