/** Runs one side of a race of `parsers` and prints its CPU seconds, the loading of modules included. */
import { readFileSync } from 'node:fs';
import { setV8Flags } from '../src/cli/v8-flags.js';
import { READERS } from './parsers-readers.js';
import type { Race, Side } from './parsers-readers.js';

export interface Heat {
  race: Race;
  side: Side;
  inputs: string[];
  rounds: number;
}

const { race, side, inputs, rounds } = JSON.parse(readFileSync(0, 'utf8')) as Heat;

setV8Flags();
const before = process.cpuUsage();
const read = await READERS[race][side]();
let refused = 0;
for (let round = 0; round < rounds; round++) {
  for (const input of inputs) {
    try {
      await read(input);
    } catch {
      // Real samples include damaged files.
      refused++;
    }
  }
}
if (refused > (inputs.length * rounds) / 4) throw new Error(`${race}: most inputs were refused`);
const { user, system } = process.cpuUsage(before);
console.log((user + system) / 1e6);
