import { codeOf, messageOf } from '../model/errors.js';
import { commandLine } from './argv.js';
import { handleClosedOutput } from './closed-pipe.js';
import { shieldNegations } from './negations.js';
import { createProgram } from './program.js';
import { printable, warn } from './terminal.js';
import { showUpgrades } from './upgrade-display.js';

const BAD_USAGE = new Set(['USAGE', 'CONFIG', 'QUERY']);

function report(error: unknown): number {
  const code = codeOf(error) ?? '';
  // commander has already printed its help or its error.
  if (code.startsWith('commander.')) return (error as { exitCode: number }).exitCode === 0 ? 0 : 2;
  if (process.env.METAMINE_DEBUG) console.error(error);
  // Only a query error has further lines of its own: the query, and a mark under the fault.
  const [first = '', ...rest] =
    code === 'QUERY' ? messageOf(error).split('\n') : [messageOf(error)];
  warn(first);
  for (const line of rest) process.stderr.write(`${printable(line)}\n`);
  return code === 'INTERRUPTED' ? 130 : BAD_USAGE.has(code) ? 2 : 1;
}

async function main(): Promise<void> {
  process.stdout.on('error', (error) =>
    codeOf(error) === 'EPIPE' ? handleClosedOutput() : process.exit(report(error)),
  );
  try {
    const args = commandLine();
    const program = await createProgram(args);
    program.hook('preAction', (_, command) => showUpgrades(command.name()));
    await program.parseAsync(shieldNegations(program, args), { from: 'user' });
  } catch (error) {
    process.exitCode = report(error);
  }
  // A plugin's open connection or timer must not keep a finished command alive.
  process.stdout.write('', () => setTimeout(() => process.exit(), 200).unref());
}

void main();
