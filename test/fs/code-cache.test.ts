import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync, truncateSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scratch, write } from '../support/sandbox.js';

const BUILT = createRequire(import.meta.url).resolve('#built/src/fs/code-cache.cjs');

/** A package of its own, whose one bundle prints a word. */
function install() {
  const build = scratch();
  const cache = join(build, 'code-cache');
  write(join(build, 'src/fs/code-cache.cjs'), readFileSync(BUILT));
  const main = write(
    join(build, 'main.cjs'),
    `const cache = require('./src/fs/code-cache.cjs');
     cache.useCodeCache();
     require('./bundles/word.cjs');
     cache.saveCodeCache();`,
  );
  const bundle = (code) => write(join(build, 'bundles/word.cjs'), code);
  bundle(`process.stdout.write('one')`);
  return {
    cache,
    bundle,
    entries: () => readdirSync(cache).map((name) => join(cache, name)),
    run: (...flags) => execFileSync(process.execPath, [...flags, main], { encoding: 'utf8' }),
  };
}

it('uses an entry until the source changes, even to one of the same length', () => {
  const { run, entries, bundle } = install();
  expect(run()).toBe('one');
  const inodes = () => entries().map((entry) => statSync(entry).ino);
  const before = inodes();
  expect([before.length, run(), inodes()]).toEqual([1, 'one', before]);
  bundle(`process.stdout.write('two')`);
  expect([run(), entries().length]).toEqual(['two', 1]);
});

it('replaces an entry that is cut short, and keeps one for each set of flags', () => {
  const { run, entries } = install();
  run();
  const [entry] = entries();
  truncateSync(entry, 100);
  expect(run()).toBe('one');
  expect(statSync(entry).size).toBeGreaterThan(100);
  expect([run('--no-opt'), entries().length]).toEqual(['one', 2]);
});

it('runs what it cannot keep', () => {
  const { run, cache, bundle } = install();
  write(cache, 'in the way');
  expect(run()).toBe('one');
  bundle(`import('node:process').then(({ stdout }) => stdout.write('two'))`);
  expect(run()).toBe('two');
});
