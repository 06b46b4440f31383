// Preloaded into a command: sends it SIGKILL before its KILL_AT-th change to a folder.
// With NO_EXCHANGE set, the C library seems to lack renameat2, as it does on macOS.
import fs from 'node:fs/promises';
import { createRequire, syncBuiltinESMExports } from 'node:module';

let left = Number(process.env.KILL_AT);
for (const name of ['rename', 'link', 'unlink', 'rm']) {
  const real = fs[name];
  fs[name] = (...args) => {
    if (--left === 0) process.kill(process.pid, 'SIGKILL');
    return real(...args);
  };
}
syncBuiltinESMExports();

if (process.env.NO_EXCHANGE) {
  const require = createRequire(import.meta.url);
  const koffi = require('koffi');
  const load = (path) => ({
    func: (prototype) => koffi.load(path).func(prototype.replace('renameat2', 'no_renameat2')),
  });
  require.cache[require.resolve('koffi')].exports = { load, errno: () => koffi.errno() };
}
