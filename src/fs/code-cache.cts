/**
 * Keeps the bytecode that V8 made of the bundles and of lmdb, which spares each later start the parsing.
 * V8 does not check bytecode, so it must be as trusted as the program: it lies in the installed
 * package, and only the owner of that writes it. Whatever fails here, the program runs from its source.
 */
/* eslint-disable @typescript-eslint/no-require-imports -- it runs before the ES module loader is started */
import type * as Fs from 'node:fs';
import type * as Module from 'node:module';
import type * as Path from 'node:path';
import type * as V8 from 'node:v8';
import type * as Vm from 'node:vm';

const fs = require('node:fs') as typeof Fs;
const { createRequire } = require('node:module') as typeof Module;
const path = require('node:path') as typeof Path;
const { cachedDataVersionTag } = require('node:v8') as typeof V8;
const { Script } = require('node:vm') as typeof Vm;

const BUILD = path.join(__dirname, '../..');
const FOLDER = path.join(BUILD, 'code-cache');
const LIBRARIES = /\/node_modules\/(lmdb|msgpackr)\/dist\/\w+\.cjs$/;

/** Node gives `import()` to a script only under an experimental flag. */
const IMPORTS = /(?<![\w$.'])import\(/;

/** The tag stands for V8's version and flags, and the processor's features. */
const engine = (): string => `${process.version}-${process.arch}-${cachedDataVersionTag()}`;

/** V8 compares only the length of the source. */
function stampOf(file: string): Buffer {
  const { ino, size, mtimeMs, ctimeMs } = fs.statSync(file);
  return Buffer.from(Float64Array.of(ino, size, mtimeMs, ctimeMs).buffer);
}

function read(entry: string, stamp: Buffer): Buffer | undefined {
  try {
    const bytes = fs.readFileSync(entry);
    return stamp.equals(bytes.subarray(0, stamp.length)) ? bytes.subarray(stamp.length) : undefined;
  } catch {
    return undefined;
  }
}

/** An entry is whole or absent, also after a power cut and beside other writers. */
function write(entry: string, stamp: Buffer, script: Vm.Script): void {
  if (fs.statSync(BUILD).uid !== process.geteuid?.()) return;
  fs.mkdirSync(FOLDER, { recursive: true, mode: 0o755 });
  const draft = `${entry}.${Math.random().toString(36).slice(2)}`;
  const fd = fs.openSync(draft, 'wx', 0o644);
  try {
    fs.writeFileSync(fd, Buffer.concat([stamp, script.createCachedData()]));
    fs.fsyncSync(fd);
    fs.renameSync(draft, entry);
  } finally {
    fs.closeSync(fd);
    fs.rmSync(draft, { force: true });
  }
}

const unsaved: { engine: string; save: () => void }[] = [];

/** Gives undefined for a file that Node itself must load. */
function compile(file: string, name: string): Vm.Script | undefined {
  const compiledBy = engine();
  const entry = path.join(FOLDER, `${name}-${compiledBy}`);
  const stamp = stampOf(file);
  const source = fs.readFileSync(file, 'utf8');
  const cachedData = read(entry, stamp);
  if (!cachedData && IMPORTS.test(source)) return undefined;
  const wrapped = `(function (exports, require, module, __filename, __dirname) {${source}\n})`;
  const script = new Script(wrapped, { filename: file, cachedData });
  if (!cachedData || script.cachedDataRejected)
    unsaved.push({ engine: compiledBy, save: () => write(entry, stamp, script) });
  return script;
}

/** From now on, this thread's `require` takes what it can from the cache. */
function useCodeCache(): void {
  const loaders = require.extensions;
  const loadPlainly = loaders['.cjs'] ?? loaders['.js'];
  loaders['.cjs'] = (module, file): unknown => {
    const isBundle = path.dirname(file) === path.join(BUILD, 'bundles');
    const name = isBundle ? path.basename(file, '.cjs') : LIBRARIES.exec(file)?.[1];
    const script = name === undefined ? undefined : compile(file, name);
    if (!script) return loadPlainly(module, file);
    const run = script.runInThisContext() as (...args: unknown[]) => unknown;
    return run.call(
      module.exports,
      module.exports,
      createRequire(file),
      module,
      file,
      path.dirname(file),
    );
  };
}

/** Saves what was not in the cache, with each function that has run so far. */
function saveCodeCache(): void {
  for (const script of unsaved.splice(0)) {
    try {
      if (script.engine === engine()) script.save();
    } catch {
      // The package may be read-only, or its disk full.
    }
  }
}

module.exports = { useCodeCache, saveCodeCache };

export interface CodeCache {
  useCodeCache: typeof useCodeCache;
  saveCodeCache: typeof saveCodeCache;
}
