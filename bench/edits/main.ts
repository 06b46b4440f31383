/** Checks random edits and their undoing on a copy of a folder. bench/README.md says how to run it. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { checkRandomEdits } from './random-edits.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { seed: { type: 'string', default: '1' }, rounds: { type: 'string', default: '1' } },
});
const [source] = positionals;
if (!source) throw new Error('usage: node dist/bench/edits/main.js FOLDER [--seed N] [--rounds N]');

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'metamine-edits-')));
try {
  const folder = join(scratch, 'files');
  execFileSync('cp', ['-a', '--', realpathSync(source), folder]);
  execFileSync('chmod', ['-R', 'u+w', folder]);
  const { compared, faults, ...counts } = await checkRandomEdits({
    folder,
    scratch,
    seed: Number(values.seed),
    rounds: Number(values.rounds),
    onFault: (fault) => console.log(fault),
  });
  console.log(JSON.stringify({ ...counts, compared: compared.length, faults: faults.length }));
  process.exitCode = faults.length > 0 ? 1 : 0;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
