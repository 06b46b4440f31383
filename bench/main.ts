/** `npm run bench -- [NAME...] [--samples DIR]`: measures every figure of docs/performance.md. */
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import type { Bench, Figure } from './figure.js';

const BENCHES = [
  'first',
  'rescan',
  'scale',
  'large',
  'parsers',
  'size',
  'daemon',
  'query',
  'text',
  'serve',
  'postgres',
  'vault',
  'soak',
];

/** The soak is a long test, and measures no speed. */
const BY_DEFAULT = BENCHES.filter((name) => name !== 'soak');

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: { samples: { type: 'string' } },
});
const unknown = positionals.find((name) => !BENCHES.includes(name));
if (unknown) {
  console.error(`unknown benchmark ${unknown}; use ${BENCHES.join(', ')}`);
  process.exit(2);
}
const samples = values.samples && resolve(process.env.INIT_CWD ?? '.', values.samples);

function lineOf({ name, value, unit, target }: Figure): string {
  // A figure with no unit is a count.
  const shown = `  ${name}: ${unit ? `${Number(value.toPrecision(3))} ${unit}` : value}`;
  if (!target) return shown;
  const { atMost = Infinity, atLeast = -Infinity } = target;
  const isMet = value <= atMost && value >= atLeast;
  if (!isMet) process.exitCode = 1;
  return `${shown} (${isMet ? 'target' : 'MISSED'}: ${atMost < Infinity ? `at most ${atMost}` : `at least ${atLeast}`})`;
}

console.log(`${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.version}`);
for (const name of positionals.length > 0 ? positionals : BY_DEFAULT) {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), `metamine-bench-${name}-`)));
  try {
    console.log(name);
    const bench = ((await import(`./${name}.js`)) as { default: Bench }).default;
    for (const figure of await bench(scratch, samples)) console.log(lineOf(figure));
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
