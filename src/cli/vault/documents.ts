import type { Command } from 'commander';
import { MetamineError } from '../../model/errors.js';
import type { Meta, Revision } from '../../vault/index.js';
import { print, printJson, printLines } from '../terminal.js';
import {
  defineMeta,
  folderOption,
  metaOption,
  overwriteOption,
  vaultOf,
  wholeNumber,
} from './options.js';

function logLine({ revision, created, revertOf, entries }: Revision): string {
  const names = entries.map(({ name }) => name).join(', ') || '(no files)';
  return `${revision}  ${created}  ${names}${revertOf === undefined ? '' : `  (revert to ${revertOf})`}`;
}

export function defineDocuments(doc: Command): void {
  const documentsOf = async (create = false) => (await vaultOf(doc, { create })).documents;
  const withId = (name: string, description: string): Command =>
    doc.command(name).description(description).argument('<id>', 'the document', wholeNumber);

  doc
    .command('add [file...]')
    .description('store files and folders as a new document, and print its id')
    .addOption(metaOption())
    .option('--start-id <id>', 'give no id below this one, from now on', wholeNumber)
    .option('--start-rev <number>', 'the number of the first revision (default: 1)', wholeNumber)
    .action(
      async (files: string[], options: { meta?: Meta; startId?: number; startRev?: number }) => {
        const documents = await documentsOf(true);
        await print(
          `${await documents.add(files, { ...options, startRevision: options.startRev })}\n`,
        );
      },
    );

  withId('put', 'store files as the next revision, and print its number')
    .argument('<file...>')
    .addOption(metaOption())
    .action(async (id: number, files: string[], options: { meta?: Meta }) => {
      await print(`${await (await documentsOf()).put(id, files, options)}\n`);
    });

  withId('get', "copy a revision's files into a folder")
    .argument('[name...]', 'only these files')
    .option('--rev <number>', 'the revision (default: the latest)', wholeNumber)
    .addOption(folderOption())
    .addOption(overwriteOption())
    .action(
      async (
        id: number,
        names: string[],
        options: { rev?: number; output: string; overwrite?: boolean },
      ) => {
        const { rev: revision, output, overwrite } = options;
        const files = names.length > 0 ? names : undefined;
        await (await documentsOf()).retrieve(id, output, { revision, files, overwrite });
      },
    );

  withId('log', 'list the revisions, oldest first')
    .option('--json', 'one object a line, with metadata and files')
    .action(async (id: number, { json }: { json?: boolean }) => {
      for await (const revision of (await documentsOf()).log(id)) {
        await (json ? printJson(revision) : printLines([logLine(revision)]));
      }
    });

  withId('revert', 'store an earlier revision again as the next, and print its number')
    .argument('<revision>', 'the revision to restore', wholeNumber)
    .action(async (id: number, revision: number) => {
      await print(`${await (await documentsOf()).revert(id, revision)}\n`);
    });

  withId('rm', 'remove a document with all its revisions').action(async (id: number) =>
    (await documentsOf()).remove(id),
  );

  doc
    .command('ls')
    .description('list the ids')
    .action(async () => {
      for await (const id of (await documentsOf()).list()) await print(`${id}\n`);
    });

  defineMeta(doc, 'id', async (text) => {
    if (!/^\d+$/.test(text)) throw new MetamineError('USAGE', `"${text}" is not a document id`);
    const [documents, id] = [await documentsOf(), Number(text)];
    return {
      get: () => documents.meta(id),
      set: (meta, options) => documents.setMeta(id, meta, options),
    };
  });
}
