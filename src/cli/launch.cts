#!/usr/bin/env node
/** The executable. It runs a command's bundle where the build made one, else the plain modules. */
/* eslint-disable @typescript-eslint/no-require-imports -- starting the ES module loader takes time too */
import type * as Fs from 'node:fs';
import type { CodeCache } from '../fs/code-cache.cjs';

/** Other versions cannot `require` an ES module. Keep this file to syntax that old ones can parse. */
function isNodeSupported(): boolean {
  const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);
  return major >= 23 || (major === 22 && minor >= 12) || (major === 20 && minor >= 19);
}

function launch(): void {
  // Node before 14.18 knows no `node:` in `require`.
  const fs = require('fs') as typeof Fs;
  const commands = fs.readdirSync(`${__dirname}/commands`);
  const [command, ...others] = new Set(
    process.argv.slice(2).filter((arg) => commands.includes(`${arg}.js`)),
  );
  const bundle = `${__dirname}/../../bundles/${command}.cjs`;
  if (others.length > 0 || !fs.existsSync(bundle)) return void import('./main.js');
  const { useCodeCache, saveCodeCache } = require('../fs/code-cache.cjs') as CodeCache;
  useCodeCache();
  process.on('exit', saveCodeCache);
  require(bundle);
}

if (isNodeSupported()) launch();
else {
  const needed = 'Node.js 20.19 or a later 20, or 22.12 or later';
  console.error(`metamine: this is Node.js ${process.versions.node}; install ${needed}`);
  process.exitCode = 1;
}
