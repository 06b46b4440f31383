import type { Command } from 'commander';
import { MetamineError } from '../../model/errors.js';
import type { VaultStats, Verification } from '../../vault/index.js';
import { finishWithoutReader } from '../closed-pipe.js';
import { addExamples } from '../command.js';
import { counted, printJson, printLines } from '../terminal.js';
import { defineDocuments } from '../vault/documents.js';
import { defineFiles } from '../vault/files.js';
import { defineGroups } from '../vault/groups.js';
import { addVaultOptions, vaultOf } from '../vault/options.js';

function statsLines({ format, files, documents, groups }: VaultStats): string[] {
  const held = (part: { files: number; bytes: number }): string =>
    `${counted(part.files, 'file')}, ${counted(part.bytes, 'byte')}`;
  return [
    `format     ${format}`,
    `files      ${held({ files: files.count, bytes: files.bytes })}`,
    `documents  ${counted(documents.count, 'document')}, ${counted(documents.revisions, 'revision')}, ${held(documents)}; next id ${documents.nextId}`,
    `groups     ${counted(groups.count, 'group')}, ${held(groups)}`,
  ];
}

function verifyLines({ intact, unchecked, problems }: Verification): string[] {
  return [
    ...problems.map(
      ({ kind, subject, path, reason }) => `${kind}: ${subject}: ${reason} (${path})`,
    ),
    `${counted(intact, 'file')} intact${unchecked > 0 ? `, ${unchecked} without a checksum` : ''}`,
  ];
}

export default function define(vault: Command): void {
  addVaultOptions(vault);
  defineFiles(vault);
  defineDocuments(vault.command('doc').description('keep documents with numbered revisions'));
  defineGroups(vault.command('group').description('keep groups of files by tag'));

  vault
    .command('stats')
    .description('count what the vault holds')
    .option('--json', 'print one JSON object')
    .action(async ({ json }: { json?: boolean }) => {
      const stats = await (await vaultOf(vault)).stats();
      await (json ? printJson(stats) : printLines(statsLines(stats)));
    });

  vault
    .command('verify')
    .description('check every checksum, and name what is damaged or missing')
    .option('--json', 'print one JSON object')
    .action(async ({ json }: { json?: boolean }) => {
      // The exit code must tell of damage even if nobody reads the list.
      finishWithoutReader();
      const report = await (await vaultOf(vault)).verify();
      await (json ? printJson(report) : printLines(verifyLines(report)));
      if (report.problems.length > 0) {
        throw new MetamineError(
          'VAULT_DAMAGED',
          `found ${counted(report.problems.length, 'problem')}; restore those files from a backup`,
        );
      }
    });

  addExamples(
    vault,
    'metamine vault --vault store add scan.pdf --meta client=Acme',
    'metamine vault --vault store doc put 7 report.odt figures/',
    'metamine vault --vault store group get release-2 -o out',
    'metamine scan store && metamine find original_name:scan',
  );
}
