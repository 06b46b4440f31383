// A user's driver, written against the documented contract alone: all groups in one JSON file.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';

export default function jsonDriver({ vault: file }) {
  const load = () => new Map(existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : []);
  const save = (groups) => writeFileSync(file, JSON.stringify([...groups]));
  return {
    durable: false,
    tags: () => load().keys(),
    async read(tag) {
      const group = load().get(tag);
      if (!group) return undefined;
      return {
        meta: group.meta,
        entries: group.files.map(({ entry }) => entry),
        async *content(name) {
          yield Buffer.from(group.files.find(({ entry }) => entry.name === name).data, 'base64');
        },
      };
    },
    async write(tag, { entries, meta, reset }) {
      const added = [];
      for (const { content, ...entry } of entries) {
        const bytes = content && (await buffer(content));
        added.push({
          entry: bytes ? { ...entry, size: bytes.length } : entry,
          data: bytes?.toString('base64'),
        });
      }
      const groups = load();
      const old = groups.get(tag) ?? { meta: {}, files: [] };
      const kept = old.files.filter(
        ({ entry }) => !entries.some(({ name }) => name === entry.name),
      );
      save(
        groups.set(tag, {
          meta: { ...(reset ? {} : old.meta), ...meta },
          files: [...kept, ...added],
        }),
      );
    },
    async remove(tag) {
      const groups = load();
      const found = groups.delete(tag);
      save(groups);
      return found;
    },
  };
}
