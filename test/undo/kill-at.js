// Preloaded into a command: sends it SIGKILL before its KILL_AT-th sync or change to a folder.
import fs from 'node:fs';
import promises from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';

let left = Number(process.env.KILL_AT);
for (const [module, names] of [
  [promises, ['rename', 'link', 'rm']],
  [fs, ['fsyncSync', 'fdatasyncSync']],
]) {
  for (const name of names) {
    const real = module[name];
    module[name] = (...args) => {
      if (--left === 0) process.kill(process.pid, 'SIGKILL');
      return real(...args);
    };
  }
}
syncBuiltinESMExports();
