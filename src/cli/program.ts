import { createRequire } from 'node:module';
import type * as Commander from 'commander';
import { addExamples } from './command.js';
import type { Define } from './command.js';
import { printable } from './terminal.js';

// commander is CommonJS, and `import` would spend milliseconds of every start scanning it.
const require = createRequire(import.meta.url);
const { Command } = require('commander') as typeof Commander;

/** Each command's name and summary. Its module, `commands/NAME.js`, loads only when it is named. */
export const COMMANDS: Readonly<Record<string, string>> = {
  scan: 'index folders once, then update the stores',
  watch: 'keep the index current as files change',
  serve: 'show, search and tag the files in a web page',
  show: 'mine files now and print what they hold',
  explain: 'say where each field of a file comes from, or why it is not indexed',
  find: 'list the files that match a query',
  search: 'search the text and the fields of files, and list the best matches first',
  values: "list a field's values with their counts",
  duplicates: 'list groups of identical files',
  export: 'write records as JSON, NDJSON, XML or CSV',
  set: 'write fields to files',
  unset: 'remove fields from files',
  mv: 'move files with their sidecars and attributes',
  import: 'write the values that differ in an edited export',
  history: 'list past edits with their old and new values',
  undo: 'take back an edit',
  status: 'describe the index and the daemon',
  doctor: 'check the machine, the index, the roots and the stores, and name each remedy',
  sync: 'wait until every change so far is in the index and the stores',
  pause: 'stop the daemon from mining until resume',
  resume: 'let a paused daemon go on',
  forget: "drop a folder's records from the index",
  compact: 'give the unused space of the index back to the disk',
  init: 'write a commented config file',
  service: 'install the systemd user units',
  kept: 'dump or restore the kept values, which no scan can rebuild',
  vault: 'keep files, revisioned documents and tagged groups in managed storage',
  completion: 'print a completion script for a shell',
};

/** Ends each usage error with the `--help` of the command at fault. */
function pointToHelp(command: Commander.Command, name = command.name()): void {
  command.showHelpAfterError(`See: ${name} --help`);
  for (const inner of command.commands) pointToHelp(inner, `${name} ${inner.name()}`);
}

/** Builds the command line, with the commands among `wanted` fully defined. */
export async function createProgram(wanted: readonly string[]): Promise<Commander.Command> {
  const { version } = require('metamine/package.json') as { version: string };
  const program = new Command('metamine')
    .description('Keeps a searchable index of the metadata of every file in your folders.')
    .version(version)
    .option('--index <dir>', 'the index folder (default: ~/.local/share/metamine)')
    .option('--config <file>', 'the config file (default: ~/.config/metamine/config.yaml)')
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({
      outputError: (text, write) => {
        const line = text
          .trim()
          .replace(/^error: /, '')
          .replace('\n(Did you', ' (did you');
        write(`metamine: ${printable(line)}\n`);
      },
    })
    .exitOverride();
  addExamples(
    program,
    'metamine scan ~/Pictures',
    'metamine find tags:trip date:2019',
    'metamine set dunes.jpg title=Dunes tags=+sand',
    'metamine scan --help',
  );
  for (const [name, summary] of Object.entries(COMMANDS)) {
    const command = program.command(name).description(summary);
    if (!wanted.includes(name)) continue;
    const module = (await import(`./commands/${name}.js`)) as { default: Define };
    module.default(command);
  }
  pointToHelp(program);
  return program;
}
