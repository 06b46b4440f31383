// Runs its arguments as a command that file modes bind, as they do any user, even for root.
import { spawnSync } from 'node:child_process';
import koffi from 'koffi';

const [PR_SET_SECUREBITS, SECBIT_NOROOT] = [28, 1];
const [PR_CAP_AMBIENT, PR_CAP_AMBIENT_CLEAR_ALL] = [47, 4];

if (process.getuid() === 0) {
  // After these, a program that root starts gets no capabilities.
  const prctl = koffi.load(null).func('int prctl(int, long, long, long, long)');
  prctl(PR_SET_SECUREBITS, SECBIT_NOROOT, 0, 0, 0);
  prctl(PR_CAP_AMBIENT, PR_CAP_AMBIENT_CLEAR_ALL, 0, 0, 0);
}

const [program, ...args] = process.argv.slice(2);
const { status, signal, error } = spawnSync(program, args, { stdio: 'inherit' });
if (error) throw error;
if (signal) process.kill(process.pid, signal);
process.exitCode = status;
