// An example store. It keeps each file's title in one JSON object, by path.
// It holds them all in memory, which suits a small collection.
import { existsSync, mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';

export default ({ file }) => {
  const saved = existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : {};
  const items = new Map(Object.entries(saved));
  return {
    store({ path, fields, indexed }) {
      items.set(path, { title: fields.title, indexed: Math.floor(Date.parse(indexed) / 1000) });
    },
    remove: (path) => void items.delete(path),
    clear: () => items.clear(),
    has: (path) => items.get(path)?.indexed,
    list: () => [...items.keys()],
    finish() {
      mkdirSync(dirname(file), { recursive: true });
      const draft = `${dirname(file)}/.titles-${process.pid}`;
      writeFileSync(draft, JSON.stringify(Object.fromEntries(items), null, 2), { flush: true });
      renameSync(draft, file);
    },
    // With this, a file that someone deleted or edited is filled again.
    fingerprint: () => String(statSync(file, { throwIfNoEntry: false })?.mtimeMs),
  };
};
