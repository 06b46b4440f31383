// Writes the files that derive from the built source. Each module in scripts/generate/ exports a
// default async function that gives `{ path: text }`. With `--check` nothing is written, and a
// stale file fails the run.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';

const root = fileURLToPath(new URL('..', import.meta.url));
const generators = readdirSync(join(root, 'scripts/generate')).filter((name) => /\.js$/.test(name));
const onlyChecks = process.argv.includes('--check');

for (const name of generators.sort()) {
  const { default: generate } = await import(`./generate/${name}`);
  for (const [path, unformatted] of Object.entries(await generate())) {
    const file = join(root, path);
    const text = await format(unformatted, { ...(await resolveConfig(file)), filepath: file });
    if (existsSync(file) && readFileSync(file, 'utf8') === text) continue;
    if (onlyChecks) {
      console.log(`${path} is stale; run: npm run generate`);
      process.exitCode = 1;
    } else {
      writeFileSync(file, text);
      console.log(`wrote ${path}`);
    }
  }
}
