/** A file's YAML sidecar as a whole, with its keys as they are written. */
import { readYaml } from '../../miners/lib/yaml/read.js';
import { metaNames, sidecarOptionsAmong } from '../../miners/sidecar/names.js';
import type { Config } from '../config/config.js';
import { statusOf } from '../fs/listing.js';
import { childOf, folderOf, nameOf } from '../fs/paths.js';
import { expandPath, realPathOf } from '../fs/resolve-path.js';
import type { JournalWriter } from '../journal/writer.js';
import { MetamineError } from '../model/errors.js';
import type { Raw } from '../model/record.js';
import { decodeText } from '../text/decode.js';
import type { Writer, WriterOptions } from '../workspace/writer.js';
import { Companions } from './companions.js';
import { inFolders } from './folder-lock.js';
import { faultAt } from './result.js';
import { asOneStep, companionStep } from './write-step.js';

/** The sidecars that a file has, best first, and the name of a new one. */
function sidecarsOf(
  path: string,
  { miners }: Config,
  journal?: JournalWriter,
): { found: Companions; name: string } {
  const options = sidecarOptionsAmong(miners);
  const names = metaNames(nameOf(path), options);
  const present = names.filter((name) => statusOf(childOf(folderOf(path), name))?.isFile());
  const found = new Companions(folderOf(path), present, statusOf(path)?.mode ?? 0o666, { journal });
  return { found, name: present[0] ?? names[0] };
}

async function keysIn(sidecars: Companions, config: Config): Promise<Raw> {
  const keys = new Map<string, Raw[string]>();
  for (const sidecar of sidecars.all) {
    try {
      const { entries, errors } = await readYaml(
        decodeText(sidecar.read(config.limits.block)),
        config,
      );
      if (errors[0]) throw new MetamineError('BAD_INPUT', errors[0]);
      for (const { key, value } of entries) if (!keys.has(key)) keys.set(key, value);
    } catch (error) {
      throw faultAt(sidecar.path, error);
    }
  }
  return Object.fromEntries(keys);
}

export async function readSidecar(config: Config, file: string): Promise<Raw | undefined> {
  const { found } = sidecarsOf(realPathOf(expandPath(file)), config);
  return found.all.length > 0 ? keysIn(found, config) : undefined;
}

async function changeSidecars(
  writer: Writer,
  config: Config,
  file: string,
  options: WriterOptions,
  change: (sidecars: ReturnType<typeof sidecarsOf>) => Promise<void>,
): Promise<void> {
  const path = realPathOf(expandPath(file));
  await inFolders([folderOf(path)], { ...options, index: writer.index }, () =>
    asOneStep(writer.index, companionStep(path, 'sidecar'), (journal) =>
      change(sidecarsOf(path, config, journal)),
    ),
  ).catch((error: unknown) => Promise.reject(faultAt(path, error)));
  await writer.update([path], options);
}

export function deleteSidecar(
  writer: Writer,
  config: Config,
  file: string,
  options: WriterOptions,
): Promise<void> {
  return changeSidecars(writer, config, file, options, async ({ found }) => {
    for (const { name } of found.all) await found.write(name, null);
  });
}

export function writeSidecar(
  writer: Writer,
  config: Config,
  file: string,
  keys: Readonly<Raw>,
  options: WriterOptions,
): Promise<void> {
  const wanted = new Map(Object.entries(JSON.parse(JSON.stringify(keys)) as Raw));
  return changeSidecars(writer, config, file, options, async ({ found, name }) => {
    const { editMetaKeys } = await import('../../miners/sidecar/scribe-meta.js');
    const old = new Map(Object.entries(await keysIn(found, config)));
    const [best, ...others] = found.all;
    const editsFor = (present: string[]): Map<string, Raw[string] | undefined> => {
      const isKept = (key: string): boolean =>
        present.includes(key) && JSON.stringify(old.get(key)) === JSON.stringify(wanted.get(key));
      const edited = [...present, ...wanted.keys()].filter((key) => !isKept(key));
      return new Map(edited.map((key) => [key, wanted.get(key)]));
    };
    const bytes = best?.read(config.limits.block) ?? Buffer.alloc(0);
    await found.write(name, wanted.size > 0 ? await editMetaKeys(bytes, editsFor, config) : null);
    for (const other of others) await found.write(other.name, null);
  });
}
