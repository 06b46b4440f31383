import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { dataHome } from '../config/config.js';
import { osPath } from '../fs/paths.js';
import { unlessMissing } from '../fs/replace-file.js';
import { expandPath } from '../fs/resolve-path.js';
import { Disk } from './disk.js';
import type { DocumentStats } from './document-reader.js';
import { Documents } from './documents.js';
import type { GroupDriver } from './drivers/contract.js';
import { filesystemDriver } from './drivers/filesystem.js';
import { memoryDriver } from './drivers/memory.js';
import { moduleDriver } from './drivers/module.js';
import { isLink } from './entry.js';
import { attempt, notFound } from './failure.js';
import { Files } from './files.js';
import { listFolder, makeFolder, realPathOf } from './folders.js';
import { Groups } from './groups.js';
import { refuse } from './names.js';
import { checkSettings, FORMAT, settingsOf } from './settings.js';
import type { Settings } from './settings.js';
import { verify } from './verify.js';
import type { Verification } from './verify.js';

interface Compression {
  /** Whether to compress what is added to groups. Any format's name, such as `bzip2`, gives gzip. */
  compress?: boolean | string;
}

export interface VaultOptions extends Partial<Settings>, Compression {
  /** Whether to make a vault where there is none. Default: true. */
  create?: boolean;
}

export interface GroupsOptions extends Compression {
  /** Memory, the groups of the vault in `folder`, a module that returns a driver, or a driver. */
  driver: 'memory' | { folder: string } | { module: string; options?: unknown } | GroupDriver;
  /** Whether to remove every group first. */
  clear?: boolean;
}

export interface VaultStats {
  format: number;
  files: { count: number; bytes: number };
  documents: DocumentStats;
  /** Bytes are counted before compression. */
  groups: { count: number; files: number; bytes: number };
}

/** An open vault. It holds no descriptor or lock between calls, so there is nothing to close. */
export interface Vault {
  readonly folder: string;
  readonly files: Files;
  readonly documents: Documents;
  readonly groups: Groups;
  stats(): Promise<VaultStats>;
  /** Reads everything, and names what is damaged or missing. */
  verify(): Promise<Verification>;
}

/** Beside the index and not in it, as the index may be deleted at any time. */
function defaultFolder(): string {
  return join(dataHome(), 'metamine-vault');
}

async function openDisk(folder: string, options: VaultOptions): Promise<Disk> {
  const { create = true } = options;
  const wanted = checkSettings(options);
  if (folder === '') refuse('an empty path names no vault');
  const path = expandPath(folder);
  const stats = await unlessMissing(stat(osPath(path)));
  if (stats && !stats.isDirectory()) refuse(`${folder} is not a folder`);
  if (!stats && !create) notFound(`there is no vault at ${folder}`);
  if (!stats) await makeFolder(path);
  const root = await realPathOf(path);
  const disk = new Disk(root, await settingsOf(root, wanted), wanted);
  // Another program's tree gets its settings only with the first write, so reading leaves it as it is.
  if (create && (await listFolder(root)).length === 0) await disk.prepare();
  return disk;
}

async function statsOf({ files, documents, groups }: Vault): Promise<VaultStats> {
  const stats = {
    format: FORMAT,
    files: { count: 0, bytes: 0 },
    documents: await documents.stats(),
    groups: { count: 0, files: 0, bytes: 0 },
  };
  for await (const size of files.map((file) => file.size)) {
    stats.files.count++;
    stats.files.bytes += size;
  }
  for await (const tag of groups.list()) {
    stats.groups.count++;
    for (const entry of await groups.entries(tag)) {
      stats.groups.files++;
      stats.groups.bytes += isLink(entry) ? 0 : entry.size;
    }
  }
  return stats;
}

/** Opens or makes the vault in `folder`, by default `~/.local/share/metamine-vault`. */
export async function openVault(
  folder: string = defaultFolder(),
  options: VaultOptions = {},
): Promise<Vault> {
  const disk = await attempt(`open the vault ${folder}`, () => openDisk(folder, options));
  const vault: Vault = {
    folder: disk.root,
    files: new Files(disk),
    documents: new Documents(disk),
    groups: new Groups(filesystemDriver(disk), options.compress, disk.root),
    stats: () => statsOf(vault),
    verify: () => verify(disk),
  };
  return vault;
}

async function groupsOf({ driver, compress }: GroupsOptions): Promise<Groups> {
  if (driver === 'memory') return new Groups(memoryDriver(), compress);
  if (typeof driver !== 'object') refuse(`there is no driver "${String(driver)}"`);
  if ('write' in driver) return new Groups(driver, compress);
  if ('folder' in driver) return (await openVault(driver.folder, { compress })).groups;
  return new Groups(await moduleDriver(driver.module, driver.options), compress);
}

/** Opens groups by tag alone, on any driver. */
export async function openGroups(options: GroupsOptions): Promise<Groups> {
  const groups = await groupsOf(options);
  if (options.clear) await groups.clear();
  return groups;
}
