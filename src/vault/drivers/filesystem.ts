import { BundleDraft } from '../bundle-draft.js';
import { Bundle } from '../bundle.js';
import type { Disk } from '../disk.js';
import { notOurs } from '../failure.js';
import { statsOf, subfolders } from '../folders.js';
import { groupPlace, GROUPS, MANIFEST, tagOf } from '../layout.js';
import { changedMeta } from '../meta.js';
import type { GroupDriver } from './contract.js';

/** The places of all groups. */
export async function listGroups(disk: Disk): Promise<string[]> {
  const folder = await disk.path(`${GROUPS}/`);
  const names = await disk.settled(() => subfolders(folder, /^[^.]/));
  return names.map((name) => `${GROUPS}/${name}`);
}

export function filesystemDriver(disk: Disk): GroupDriver {
  return {
    durable: true,

    async *tags() {
      for (const place of await listGroups(disk)) {
        const tag = tagOf(place) ?? (await Bundle.read(disk, place))?.manifest.tag;
        if (tag !== undefined) yield tag;
      }
    },

    read: (tag) => Bundle.read(disk, groupPlace(tag)),

    write: (tag, change) =>
      disk.staged(async (stage) => {
        const [place, folder] = [groupPlace(tag), `${stage}/group`];
        const draft = new BundleDraft(disk, stage);
        await draft.add(change.entries, change.compress);
        await disk.locked(async () => {
          const base = await Bundle.readLocked(disk, place);
          const created = base?.manifest.created ?? new Date().toISOString();
          const head = { tag, created, meta: changedMeta(base?.meta, change) };
          await draft.assemble(folder, head, { vault_group: tag }, base);
          await (base ? disk.replaceFolder(folder, place) : disk.publish(folder, place));
        });
      }),

    async remove(tag) {
      const place = groupPlace(tag);
      async function exists(): Promise<boolean> {
        const folder = await disk.path(place);
        if (!(await statsOf(folder))) return false;
        return (await statsOf(`${folder}/${MANIFEST}`)) ? true : notOurs(folder);
      }
      // The first write makes a vault of any folder, so what is absent is not looked for as a writer.
      if (!(await disk.settled(exists))) return false;
      return disk.locked(async () => {
        const found = await exists();
        if (found) await disk.discardFolder(place);
        return found;
      });
    },
  };
}
