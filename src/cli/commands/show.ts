import { openWorkspace } from '../../api/workspace.js';
import type { Workspace } from '../../api/workspace.js';
import { codeOf, messageOf } from '../../model/errors.js';
import { recordToJson } from '../../model/record.js';
import type { FileRecord } from '../../model/record.js';
import { addExamples, locationOf } from '../command.js';
import type { Define } from '../command.js';
import { printSections, printText } from '../print-text.js';
import { print, printableJson, printLines, sized, warn } from '../terminal.js';

interface Flags {
  json?: boolean;
  raw?: boolean;
  text?: boolean;
  top?: string;
}

function describe(
  { path, mime, size, mtime, fields, sources, raw, errors }: FileRecord,
  flags: Flags,
): string[] {
  const rows = Object.entries(fields).map(([field, value]) => [
    field,
    `${[value].flat().join(', ')}  (${sources[field]?.join(', ')})`,
  ]);
  for (const [miner, keys] of flags.raw ? Object.entries(raw) : []) {
    for (const [key, value] of Object.entries(keys))
      rows.push([`${miner}::${key}`, typeof value === 'string' ? value : JSON.stringify(value)]);
  }
  for (const { miner, message } of errors) rows.push(['error', `${miner}: ${message}`]);
  const width = rows.reduce(
    (widest, [name = '']) => Math.max(widest, Math.min(name.length, 32)),
    0,
  );
  return [
    path,
    `  ${mime}, ${sized(size)}, modified ${mtime}`,
    ...rows.map(([name = '', value]) => `  ${name.padEnd(width)}  ${value}`),
  ];
}

async function showText(workspace: Workspace, file: string, json?: boolean): Promise<void> {
  const problems: string[] = [];
  const sections = workspace.readText(file, { onProblem: (problem) => problems.push(problem) });
  const hasText = await (json ? printSections(file, sections) : printText(sections));
  for (const problem of problems) warn(`${file}: ${problem}`);
  if (hasText) return;
  if (problems.length === 0) warn(`${file} has no text`);
  else process.exitCode = 1;
}

const define: Define = (command) => {
  command
    .argument('<file...>', 'the files to mine; they need not be in the index')
    .option('--json', 'print one record a line')
    .option('--raw', "also list each miner's native keys")
    .option('--text', 'print the text instead; with --json, one page, member or stretch a line')
    .option(
      '--top <dir>',
      'the highest folder whose attribute files count (default: the root, else /)',
    )
    .action(async (files: string[], flags: Flags) => {
      const workspace = await openWorkspace(locationOf(command));
      try {
        for (const file of files) {
          try {
            if (flags.text) {
              if (files.length > 1 && !flags.json) await printLines([`==> ${file} <==`]);
              await showText(workspace, file, flags.json);
              continue;
            }
            const record = await workspace.show(file, { top: flags.top });
            if (flags.json) await print(`${printableJson(recordToJson(record))}\n`);
            else await printLines(describe(record, flags));
          } catch (error) {
            if (!['NOT_FOUND', 'BAD_INPUT', 'IO'].includes(codeOf(error) ?? '')) throw error;
            warn(messageOf(error));
            process.exitCode = 1;
          }
        }
      } finally {
        await workspace.close();
      }
    });
  addExamples(
    command,
    'metamine show dunes.jpg',
    'metamine show --json *.pdf',
    'metamine show --text report.pdf',
    'metamine show --top ~/site ~/site/fr/index.html',
  );
};

export default define;
