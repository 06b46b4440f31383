import { existsSync, readFileSync } from 'node:fs';
import { pathFromBytes } from '../fs/paths.js';

/** The arguments. Node replaces bytes that are not UTF-8, so those are read again from the kernel. */
export function commandLine(): string[] {
  const args = process.argv.slice(2);
  if (!args.some((arg) => arg.includes('\ufffd')) || !existsSync('/proc/self/cmdline')) return args;
  return pathFromBytes(readFileSync('/proc/self/cmdline'))
    .split('\0')
    .slice(-args.length - 1, -1);
}
