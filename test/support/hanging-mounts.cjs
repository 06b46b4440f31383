// Preloaded into every thread, this makes folders act as FUSE mounts that can hang, with no FUSE.
// While a mount's FIFO exists, each call on the mount waits in the kernel for that to be opened.
const fs = require('node:fs');
const { syncBuiltinESMExports } = require('node:module');
const { isMainThread } = require('node:worker_threads');

const { mounts, tree, mainThreadLog } = JSON.parse(process.env.HANGING_MOUNTS);
const { openSync, closeSync, readFileSync, writeSync } = fs;
const isIn = (path, folder) => path === folder || path.startsWith(`${folder}/`);

function arrive(call, path) {
  if (isMainThread && isIn(path, tree)) {
    const log = openSync(mainThreadLog, 'a');
    writeSync(log, `${call} ${path}\n`);
    closeSync(log);
  }
  const mount = mounts.find(({ point }) => isIn(path, point));
  try {
    if (mount) closeSync(openSync(mount.fifo, 'r'));
  } catch (error) {
    if (error.code !== 'ENOENT') throw error;
  }
}

function intercept(owner, call) {
  const original = owner[call];
  const replacement = (path, ...rest) => (arrive(call, String(path)), original(path, ...rest));
  owner[call] = Object.assign(replacement, original);
}

intercept(fs.realpathSync, 'native');
for (const name of 'access exists lstat open opendir readdir readlink realpath stat statfs'.split(
  ' ',
))
  intercept(fs, `${name}Sync`);
intercept(fs, 'watch');

const table = mounts.map(
  ({ point, type }, n) => `90${n} 1 0:90${n} / ${point} rw - ${type} x rw\n`,
);
fs.readFileSync = (path, ...rest) =>
  path === '/proc/self/mountinfo'
    ? readFileSync(path, ...rest) + table.join('')
    : readFileSync(path, ...rest);
syncBuiltinESMExports();
