/**
 * The one layer that changes a vault. Content is written and synced in a staging folder, with no lock
 * held; then, under the vault's lock, a rename makes it visible. Whoever takes the lock first clears
 * up after any process that died.
 */
import { randomUUID } from 'node:crypto';
import { open } from 'node:fs/promises';
import { lock, tryLock } from '../fs/lock.js';
import { childOf, folderOf, osPath } from '../fs/paths.js';
import { tryRename } from '../fs/rename.js';
import { syncFolder, unlessMissing } from '../fs/replace-file.js';
import { readJson, writeJson } from './content.js';
import { attempt } from './failure.js';
import { erase, listFolder, makeFolder, move, pathBelow, statsOf } from './folders.js';
import { BOOKKEEPING, filePlace } from './layout.js';
import { isSafeName, UUID } from './names.js';
import { FORMAT, SETTINGS, settingsOf } from './settings.js';
import type { KnownSettings, Settings } from './settings.js';

const STAGING = `${BOOKKEEPING}/staging`;
/** Holds a file by UUID while its metadata, a second file, comes or goes. */
const LIMBO = `${BOOKKEEPING}/limbo`;
/** Holds a folder while its successor moves in, where the two cannot trade places at once. */
const DISPLACED = `${BOOKKEEPING}/displaced`;

/** A "place" is a path relative to the vault's folder. */
export class Disk {
  readonly root: string;
  settings: KnownSettings;
  readonly #wanted: Partial<Settings>;
  readonly #ownStages = new Set<string>();
  #queue: Promise<unknown> = Promise.resolve();
  #prepared = false;

  constructor(root: string, settings: KnownSettings, wanted: Partial<Settings>) {
    this.root = root;
    this.settings = settings;
    this.#wanted = wanted;
  }

  get folderMode(): number {
    return this.settings.mode | ((this.settings.mode & 0o444) >> 2);
  }

  path(place: string): Promise<string> {
    return pathBelow(this.root, place);
  }

  /** Runs `work`, which changes the vault, while nothing else does. Calls must not nest. */
  locked<T>(work: () => Promise<T>): Promise<T> {
    return this.#hold(`write to ${this.root}`, async () => {
      if (!this.#prepared) await this.#makeBookkeeping();
      await this.#recover();
      return work();
    });
  }

  /** Runs `work`, which only reads, while no folder is displaced, so that what it misses is absent. */
  settled<T>(work: () => Promise<T>): Promise<T> {
    return this.#hold(`read ${this.root}`, work);
  }

  /** Makes the bookkeeping if it is missing, and clears up after any process that died. */
  prepare(): Promise<void> {
    return this.locked(() => Promise.resolve());
  }

  /** Lends `work` an empty folder on the vault's file system, locked for as long as it is in use. */
  async staged<T>(work: (stage: string) => Promise<T>): Promise<T> {
    const stage = childOf(this.root, `${STAGING}/${randomUUID()}`);
    const handle = await this.locked(async () => {
      await makeFolder(stage, this.folderMode);
      const opened = await open(osPath(stage), 'r');
      await lock(opened.fd);
      this.#ownStages.add(stage);
      return opened;
    });
    return attempt(`write to ${this.root}`, async () => {
      try {
        return await work(stage);
      } finally {
        await erase(stage).finally(() => handle.close());
        this.#ownStages.delete(stage);
      }
    });
  }

  /** Under the lock: renames a synced file or folder into its place, durably. */
  async publish(staged: string, place: string): Promise<void> {
    const path = await this.path(place);
    await makeFolder(folderOf(path), this.folderMode);
    await move(staged, path);
    await syncFolder(folderOf(path));
  }

  /** Under the lock: publishes a file by UUID with its metadata. The last rename decides. */
  async publishFile(uuid: string, content: string, meta: string): Promise<void> {
    const place = filePlace(uuid, this.settings);
    await this.publish(content, `${LIMBO}/${uuid}`);
    await this.publish(meta, `${place}.meta`);
    await this.publish(childOf(this.root, `${LIMBO}/${uuid}`), place);
  }

  /** Under the lock: puts a synced folder where another one is. */
  async replaceFolder(staged: string, place: string): Promise<void> {
    const path = await this.path(place);
    if (tryRename(staged, path, 'exchange')) return syncFolder(folderOf(path));
    await makeFolder(childOf(this.root, DISPLACED), this.folderMode);
    await writeJson(`${staged}.json`, { place }, this.settings.mode);
    await this.publish(`${staged}.json`, `${DISPLACED}/from.json`);
    try {
      await this.publish(path, `${DISPLACED}/folder`);
      await this.publish(staged, place);
    } finally {
      await this.#restoreDisplaced();
    }
  }

  /** Under the lock: removes a folder in one step. Like `discardFile`, it writes no data. */
  async discardFolder(place: string): Promise<void> {
    const path = await this.path(place);
    await move(path, childOf(this.root, `${STAGING}/${randomUUID()}`));
    await syncFolder(folderOf(path));
    await this.#recover();
  }

  /** Under the lock: removes a file by UUID with its metadata. */
  async discardFile(uuid: string): Promise<void> {
    const path = await this.path(filePlace(uuid, this.settings));
    if (await statsOf(path)) await this.publish(path, `${LIMBO}/${uuid}`);
    await erase(`${path}.meta`);
    await syncFolder(folderOf(path));
    await this.#recover();
  }

  /** Whether metadata without its file is only the trace of an unfinished addition or removal. */
  async isInLimbo(uuid: string): Promise<boolean> {
    return (await statsOf(childOf(this.root, `${LIMBO}/${uuid}`))) !== undefined;
  }

  #hold<T>(what: string, work: () => Promise<T>): Promise<T> {
    const turn = this.#queue.then(() =>
      attempt(what, async () => {
        const handle = await open(osPath(this.root), 'r');
        try {
          await lock(handle.fd);
          await this.#restoreDisplaced();
          return await work();
        } finally {
          await handle.close();
        }
      }),
    );
    this.#queue = turn.catch(() => undefined);
    return turn;
  }

  /** Another process may have fixed the settings since this one opened the vault. */
  async #makeBookkeeping(): Promise<void> {
    this.settings = await settingsOf(this.root, this.#wanted);
    for (const place of [STAGING, LIMBO])
      await makeFolder(await this.path(`${place}/`), this.folderMode);
    if (!(await statsOf(childOf(this.root, SETTINGS)))) {
      const draft = childOf(this.root, `${STAGING}/${randomUUID()}`);
      await writeJson(draft, { format: FORMAT, ...this.settings }, this.settings.mode);
      await this.publish(draft, SETTINGS);
    }
    this.#prepared = true;
  }

  async #recover(): Promise<void> {
    for (const { name } of await listFolder(childOf(this.root, LIMBO))) {
      if (UUID.exec(name)?.index !== 0) continue;
      const path = await this.path(filePlace(name, this.settings));
      if (!(await statsOf(path))) await erase(`${path}.meta`);
      await erase(childOf(this.root, `${LIMBO}/${name}`));
    }
    for (const { name, isFolder } of await listFolder(childOf(this.root, STAGING))) {
      const stage = childOf(this.root, `${STAGING}/${name}`);
      if (!this.#ownStages.has(stage) && (!isFolder || (await isAbandoned(stage))))
        await erase(stage);
    }
  }

  async #restoreDisplaced(): Promise<void> {
    if (!(await statsOf(childOf(this.root, DISPLACED)))) return;
    const folder = await this.path(`${DISPLACED}/folder`);
    const place = (await readJson(`${folderOf(folder)}/from.json`))?.place;
    if (isSafeName(place) && (await statsOf(folder)) && !(await statsOf(await this.path(place)))) {
      await this.publish(folder, place);
    }
    await erase(folderOf(folder));
  }
}

async function isAbandoned(stage: string): Promise<boolean> {
  const handle = await unlessMissing(open(osPath(stage), 'r'));
  try {
    return handle !== undefined && tryLock(handle.fd);
  } finally {
    await handle?.close();
  }
}
