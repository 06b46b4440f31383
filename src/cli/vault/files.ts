import { pipeline } from 'node:stream/promises';
import type { Command } from 'commander';
import { MetamineError } from '../../model/errors.js';
import type { AddFileOptions } from '../../vault/index.js';
import { finishWithoutReader } from '../closed-pipe.js';
import { print, printJson, printLines, printPath } from '../terminal.js';
import { defineMeta, metaOption, overwriteOption, vaultOf } from './options.js';

export function defineFiles(vault: Command): void {
  const filesOf = async (create = false) => (await vaultOf(vault, { create })).files;

  vault
    .command('add')
    .description('store files and print the UUID of each')
    .argument('<file...>', 'files, or - for standard input')
    .addOption(metaOption())
    .option('--name <name>', 'the original name to record')
    .option('--uuid <uuid>', 'store one file under this UUID')
    .action(async (paths: string[], options: AddFileOptions) => {
      if (options.uuid !== undefined && paths.length > 1)
        throw new MetamineError('USAGE', '--uuid takes one file');
      finishWithoutReader();
      const files = await filesOf(true);
      for (const path of paths)
        await print(`${await files.add(path === '-' ? process.stdin : path, options)}\n`);
    });

  vault
    .command('get <uuid>')
    .description("write a file's content to standard output or to a file")
    .option('-o, --output <file>', 'the file to write')
    .addOption(overwriteOption())
    .action(async (uuid: string, options: { output?: string; overwrite?: boolean }) => {
      const files = await filesOf();
      if (options.output !== undefined) await files.retrieve(uuid, options.output, options);
      else await pipeline(await files.read(uuid), process.stdout, { end: false });
    });

  vault
    .command('path <uuid>')
    .description('print where a file lies')
    .action(async (uuid: string) => printPath(await (await filesOf()).path(uuid)));

  vault
    .command('rm <uuid...>')
    .description('remove files')
    .action(async (uuids: string[]) => {
      const files = await filesOf();
      for (const uuid of uuids) await files.remove(uuid);
    });

  vault
    .command('ls')
    .description('list the UUIDs')
    .option('--json', 'one object a line, with path, size and metadata')
    .action(async ({ json }: { json?: boolean }) => {
      const files = await filesOf();
      if (json) for await (const file of files.map((found) => found)) await printJson(file);
      else for await (const uuid of files.list()) await printLines([uuid]);
    });

  defineMeta(vault, 'uuid', async (uuid) => {
    const files = await filesOf();
    return {
      get: () => files.meta(uuid),
      set: (meta, options) => files.setMeta(uuid, meta, options),
    };
  });
}
