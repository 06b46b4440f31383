import { explain } from '../../api/explain.js';
import type { Explanation } from '../../workspace/explain.js';
import { addExamples, locationOf } from '../command.js';
import type { Define } from '../command.js';
import { printJson, printLines } from '../terminal.js';

const TEXT_STATES = {
  whole: 'indexed',
  partial: 'indexed in part',
  none: 'not indexed',
  pending: 'not indexed yet',
};

function describeText({ state, reasons }: NonNullable<Explanation['text']>): string[] {
  const [first, ...others] = reasons;
  const head = `  text ${TEXT_STATES[state]}`;
  return [first === undefined ? head : `${head}: ${first}`, ...others.map((why) => `    ${why}`)];
}

function describe({ path, indexed, reason, fields, errors, text }: Explanation): string[] {
  const state = indexed
    ? reason
      ? `indexed, but not after the next scan: ${reason}`
      : 'indexed'
    : `not indexed: ${reason}`;
  const lines = [path, `  ${state}`, ...(text ? describeText(text) : [])];
  for (const [field, { value, reason: why, candidates }] of Object.entries(fields)) {
    lines.push('', `${field}: ${[value].flat().join(', ')}  (${why})`);
    for (const { miner, priority, inherited, value: offered, used } of candidates) {
      const source = `${miner}${inherited ? ', inherited' : ''} (priority ${priority})`;
      lines.push(`  ${used ? 'used' : 'lost'}  ${source}: ${[offered].flat().join(', ')}`);
    }
  }
  return [...lines, ...errors.map(({ miner, message }) => `error: ${miner}: ${message}`)];
}

const define: Define = (command) => {
  command
    .argument('<file>', 'the file to explain')
    .option('--json', 'print the explanation as JSON')
    .option(
      '--top <dir>',
      'the highest folder whose attribute files count (default: the root, else /)',
    )
    .action(async (file: string, { json, top }: { json?: boolean; top?: string }) => {
      const explanation = await explain(file, { ...locationOf(command), top });
      await (json ? printJson(explanation) : printLines(describe(explanation)));
    });
  addExamples(command, 'metamine explain dunes.jpg');
};

export default define;
