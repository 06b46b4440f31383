#!/usr/bin/env node
/** The executable. It runs a command's bundle where the build made one, else the plain modules. */
/* eslint-disable @typescript-eslint/no-require-imports -- starting the ES module loader takes time too */
import fs = require('node:fs');

const commands = fs.readdirSync(`${__dirname}/commands`);
const [command, ...others] = new Set(
  process.argv.slice(2).filter((arg) => commands.includes(`${arg}.js`)),
);
const bundle = `${__dirname}/../../bundles/${command}.cjs`;

if (others.length === 0 && fs.existsSync(bundle)) require(bundle);
else void import('./main.js');
