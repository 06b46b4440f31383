import { constants } from 'node:fs';
import { copyFile, link, open } from 'node:fs/promises';
import { comparePaths, folderOf, osPath } from '../fs/paths.js';
import { syncFolder } from '../fs/replace-file.js';
import { codeOf, isMissing } from '../model/errors.js';
import type { Bundle, Manifest, StoredEntry } from './bundle.js';
import { writeContent, writeJson } from './content.js';
import type { Disk } from './disk.js';
import { isLink } from './entry.js';
import type { LinkEntry, NewEntry } from './entry.js';
import { makeFolder, move } from './folders.js';
import { MANIFEST, sidecarOf, storedPaths } from './layout.js';
import type { Meta } from './meta.js';
import { checkTree } from './names.js';

const NO_HARD_LINKS = new Set(['EPERM', 'ENOTSUP', 'ENOSYS', 'EMLINK']);

/** Stored files never change, so two bundles can share one. False if it is missing. */
async function share(from: string, to: string): Promise<boolean> {
  try {
    await link(osPath(from), osPath(to));
  } catch (error) {
    if (isMissing(error)) return false;
    if (!NO_HARD_LINKS.has(codeOf(error) ?? '')) throw error;
    await copyFile(osPath(from), osPath(to), constants.COPYFILE_FICLONE);
    const copy = await open(osPath(to), 'r');
    await copy.sync().finally(() => copy.close());
  }
  return true;
}

/** A bundle in the making. Files are taken in without the lock, and assembled under it. */
export class BundleDraft {
  readonly #disk: Disk;
  readonly #stage: string;
  /** Until the draft is assembled, `stored` is a path in the staging folder. */
  readonly #added = new Map<string, StoredEntry | LinkEntry>();

  constructor(disk: Disk, stage: string) {
    this.#disk = disk;
    this.#stage = stage;
  }

  async add(entries: readonly NewEntry[], gzip = false): Promise<void> {
    for (const entry of entries) {
      if (isLink(entry)) {
        this.#added.set(entry.name, { name: entry.name, target: entry.target });
        continue;
      }
      const { name, mode, uid, gid, mtime } = entry;
      const stored = `${this.#stage}/${this.#added.size}`;
      const written = await writeContent(stored, entry.content, { ...this.#disk.settings, gzip });
      this.#added.set(name, {
        name,
        stored,
        ...written,
        ...(gzip && { gzip }),
        mode,
        uid,
        gid,
        mtime,
      });
    }
  }

  /**
   * Builds and syncs the whole bundle in `folder`: the added entries, and those of `base` that they
   * do not replace. `labels` are the vault's own keys in each sidecar.
   */
  async assemble(
    folder: string,
    head: Omit<Manifest, 'entries'>,
    labels: Meta,
    base?: Bundle,
  ): Promise<void> {
    const { folderMode, settings } = this.#disk;
    const kept = base?.manifest.entries.filter(({ name }) => !this.#added.has(name)) ?? [];
    const all = [...kept, ...this.#added.values()].sort((a, b) => comparePaths(a.name, b.name));
    checkTree(all);
    const storedPathOf = storedPaths(all);
    const sameMeta = JSON.stringify(head.meta) === JSON.stringify(base?.meta);
    const folders = new Set([folder]);
    await makeFolder(folder, folderMode);

    const place = async (entry: StoredEntry): Promise<StoredEntry> => {
      const stored = storedPathOf(entry.name, entry.gzip === true);
      const path = `${folder}/${stored}`;
      if (!folders.has(folderOf(path))) await makeFolder(folderOf(path), folderMode);
      folders.add(folderOf(path));
      const old = this.#added.has(entry.name) ? undefined : await base?.pathOf(entry.stored);
      // A kept file that has gone missing stays in the manifest, for `verify` to name.
      await (old ? share(old, path) : move(entry.stored, path));
      if (!(old && sameMeta && (await share(sidecarOf(old), sidecarOf(path))))) {
        await writeJson(
          sidecarOf(path),
          { ...head.meta, original_name: entry.name, ...labels },
          settings.mode,
        );
      }
      return { ...entry, stored };
    };

    const entries: Manifest['entries'] = [];
    for (const entry of all) entries.push(isLink(entry) ? entry : await place(entry));
    await writeJson(`${folder}/${MANIFEST}`, { ...head, entries }, settings.mode);
    for (const filled of folders) await syncFolder(filled);
  }
}
