// Preloaded into a command: as on NFS, a file that is open only for reading gets no exclusive lock.
import { fstatSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);
const koffi = require('koffi');
const LOCK_EX = 2;

const isReadOnlyFile = (fd) =>
  fstatSync(fd).isFile() &&
  /^flags:\s*\d*0$/m.test(readFileSync(`/proc/self/fdinfo/${fd}`, 'utf8'));

const load = (path) => ({
  func(prototype) {
    const real = koffi.load(path).func(prototype);
    if (!prototype.includes('flock')) return real;
    return (fd, operation) => real(operation & LOCK_EX && isReadOnlyFile(fd) ? -1 : fd, operation);
  },
});
require.cache[require.resolve('koffi')].exports = { load, errno: () => koffi.errno() };
