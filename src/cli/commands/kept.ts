import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { dumpKeptValues, restoreKeptValues } from '../../api/catalog.js';
import { osPath } from '../../fs/paths.js';
import { MetamineError, reasonOf } from '../../model/errors.js';
import { decodeText } from '../../text/decode.js';
import { addExamples, locationOf } from '../command.js';
import type { Define } from '../command.js';
import { writeOutput } from '../output.js';
import { counted, printLines } from '../terminal.js';

async function readDump(file: string): Promise<string> {
  try {
    return decodeText(await (file === '-' ? buffer(process.stdin) : readFile(osPath(file))));
  } catch (error) {
    throw new MetamineError('IO', `cannot read ${file}: ${reasonOf(error)}`, { cause: error });
  }
}

const define: Define = (command) => {
  command
    .command('dump')
    .description('write the values as JSON')
    .option('-o, --output <file>', 'replace this file, whole or not at all, instead of printing')
    .option('--from <url>', 'read a PostgreSQL database instead of the index')
    .action(async ({ output, from }: { output?: string; from?: string }) => {
      await writeOutput(dumpKeptValues({ ...locationOf(command), url: from }), output);
    });
  command
    .command('restore')
    .description('give each file of a dump the values that it has there')
    .argument('<file>', 'a dump, or - for standard input')
    .option('--to <url>', 'write to a PostgreSQL database instead of the index')
    .action(async (file: string, { to }: { to?: string }) => {
      const options = { ...locationOf(command), url: to };
      const count = await restoreKeptValues(await readDump(file), options);
      await printLines([`Restored the values of ${counted(count, 'file')}.`]);
    });
  addExamples(command, 'metamine kept dump -o kept.json', 'metamine kept restore kept.json');
};

export default define;
