import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { isLink } from '../entry.js';
import type { Entry } from '../entry.js';
import { notFound } from '../failure.js';
import { changedMeta } from '../meta.js';
import type { Meta } from '../meta.js';
import { checkTree } from '../names.js';
import type { GroupDriver } from './contract.js';

type Kept = Map<string, { entry: Entry; bytes?: Buffer }>;

/** Keeps groups, uncompressed, until the process ends. */
export function memoryDriver(): GroupDriver {
  const groups = new Map<string, { meta: Meta; files: Kept }>();
  return {
    durable: false,

    tags: () => [...groups.keys()],

    read(tag) {
      const group = groups.get(tag);
      return Promise.resolve(
        group && {
          meta: structuredClone(group.meta),
          entries: [...group.files.values()].map(({ entry }) => ({ ...entry })),
          content(name) {
            const bytes =
              group.files.get(name)?.bytes ??
              notFound(`group "${tag}" has no regular file "${name}"`);
            return Readable.from([Buffer.from(bytes)]);
          },
        },
      );
    },

    async write(tag, change) {
      const added: Kept = new Map();
      for (const entry of change.entries) {
        if (isLink(entry)) {
          added.set(entry.name, { entry });
          continue;
        }
        const { content, ...attributes } = entry;
        const bytes = await buffer(content);
        added.set(entry.name, { entry: { ...attributes, size: bytes.length }, bytes });
      }
      const old = groups.get(tag);
      const files = new Map([...(old?.files ?? []), ...added]);
      checkTree([...files.values()].map(({ entry }) => entry));
      groups.set(tag, { meta: changedMeta(old?.meta, change), files });
    },

    remove: (tag) => Promise.resolve(groups.delete(tag)),
  };
}
