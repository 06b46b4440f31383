import type { Command } from 'commander';
import { MetamineError } from '../../model/errors.js';
import { openGroups } from '../../vault/index.js';
import type { AddGroupOptions, Groups } from '../../vault/index.js';
import { printJson, printPath } from '../terminal.js';
import { defineMeta, folderOption, metaOption, overwriteOption, vaultOf } from './options.js';

async function groupsOf(command: Command, create = false): Promise<Groups> {
  const { driver, vault, compress } = command.optsWithGlobals<{
    driver?: string;
    vault?: string;
    compress?: boolean;
  }>();
  if (driver === undefined) return (await vaultOf(command, { create })).groups;
  return openGroups({ driver: { module: driver, options: { vault } }, compress });
}

export function defineGroups(group: Command): void {
  group.option('--driver <module>', 'keep the groups with this driver module');

  group
    .command('add <tag> <file...>')
    .description('add files, folders and symbolic links to a group')
    .option('--base <dir>', 'the folder in which the paths start')
    .option('--move', 'remove the sources once they are safely stored')
    .option('--compress', 'store them with gzip')
    .addOption(metaOption())
    .action(async (tag: string, files: string[], options: AddGroupOptions, command: Command) => {
      await (await groupsOf(command, true)).add(tag, files, options);
    });

  group
    .command('get <tag> [name...]')
    .description("copy a group's files, or those named, into a folder")
    .addOption(folderOption())
    .addOption(overwriteOption())
    .action(
      async (
        tag: string,
        names: string[],
        { output, overwrite }: { output: string; overwrite?: boolean },
      ) => {
        const files = names.length > 0 ? names : undefined;
        await (await groupsOf(group)).retrieve(tag, output, { files, overwrite });
      },
    );

  group
    .command('ls [tag]')
    .description("list the tags, or one group's files")
    .option('--json', 'one object a line')
    .action(async (tag: string | undefined, { json }: { json?: boolean }) => {
      const groups = await groupsOf(group);
      if (tag !== undefined) {
        for (const entry of await groups.entries(tag))
          await (json ? printJson(entry) : printPath(entry.name));
        return;
      }
      for await (const found of groups.list()) {
        if (json)
          await printJson({
            tag: found,
            size: await groups.size(found),
            meta: await groups.meta(found),
          });
        else await printPath(found);
      }
    });

  group
    .command('rm <tag>')
    .description('remove a group with its files and metadata')
    .action(async (tag: string) => (await groupsOf(group)).remove(tag));

  defineMeta(group, 'tag', async (tag) => {
    const groups = await groupsOf(group);
    if (!(await groups.exists(tag)))
      throw new MetamineError('NOT_FOUND', `there is no group "${tag}"`);
    return {
      get: () => groups.meta(tag),
      set: (meta, options) => groups.setMeta(tag, meta, options),
    };
  });
}
