/** What the vault's commands share. */
import { InvalidArgumentError, Option } from 'commander';
import type { Command } from 'commander';
import { openVault } from '../../vault/index.js';
import type { Meta, Vault, VaultOptions } from '../../vault/index.js';
import { printJson } from '../terminal.js';

export function wholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

function octal(text: string): number {
  if (!/^0?[0-7]{3}$/.test(text)) throw new InvalidArgumentError('It must be octal, such as 640.');
  return parseInt(text, 8);
}

/** A key that is given several times gets a list. */
function collectMeta(pair: string, meta: Meta = {}): Meta {
  const at = pair.indexOf('=');
  if (at < 1) throw new InvalidArgumentError('It must be KEY=VALUE.');
  const [key, value] = [pair.slice(0, at), pair.slice(at + 1)];
  return { ...meta, [key]: Object.hasOwn(meta, key) ? [meta[key], value].flat() : value };
}

export const metaOption = (): Option =>
  new Option('--meta <key=value>', 'metadata; repeat it for more').argParser(collectMeta);
export const overwriteOption = (): Option =>
  new Option('-f, --overwrite', 'replace files that exist');
export const folderOption = (): Option =>
  new Option('-o, --output <dir>', 'the folder to write to').makeOptionMandatory();

export function addVaultOptions(command: Command): Command {
  return command
    .option('--vault <dir>', 'the vault (default: ~/.local/share/metamine-vault)')
    .option('--depth <levels>', 'for a new vault: levels of folders (default: 3)', wholeNumber)
    .option('--prefix <text>', "for a new vault: what precedes the UUID in a file's name")
    .addOption(
      new Option('--case <case>', 'for a new vault: the letter case of UUIDs').choices([
        'lower',
        'upper',
      ]),
    )
    .option('--mode <octal>', 'permissions of stored files (default: 600)', octal);
}

type Flags = Pick<VaultOptions, 'depth' | 'prefix' | 'mode' | 'compress'> & {
  vault?: string;
  case?: VaultOptions['letterCase'];
};

/** Only a command that adds may create the vault, so a mistyped folder is an error elsewhere. */
export function vaultOf(command: Command, { create = false } = {}): Promise<Vault> {
  const {
    vault,
    depth,
    prefix,
    case: letterCase,
    mode,
    compress,
  } = command.optsWithGlobals<Flags>();
  return openVault(vault, { depth, prefix, letterCase, mode, compress, create });
}

interface MetaHolder {
  get(): Promise<Meta>;
  set(meta: Meta, options: { reset?: boolean }): Promise<void>;
}

/** Defines `meta KEY [KEY=VALUE...]`, which reads alike for files, documents and groups. */
export function defineMeta(
  parent: Command,
  key: string,
  holderOf: (key: string, command: Command) => Promise<MetaHolder>,
): void {
  parent
    .command('meta')
    .description('print the metadata as JSON, or change it')
    .argument(`<${key}>`)
    .argument('[key=value...]', 'keys to set', collectMeta)
    .option('--reset', 'drop the keys that are not given')
    .action(
      async (id: string, pairs: Meta | [], options: { reset?: boolean }, command: Command) => {
        const holder = await holderOf(id, command);
        const meta = Array.isArray(pairs) ? undefined : pairs;
        if (meta ?? options.reset) await holder.set(meta ?? {}, options);
        else await printJson(await holder.get());
      },
    );
}
