/**
 * LMDB tells its readers apart by process id, and refuses a second one with the same. Ids repeat
 * between containers, so a process in one reads under a random id. LMDB has no setting for that:
 * the id is changed in its `MDB_env`, through /proc/self/mem, where a wrong address is only an error.
 */
import { closeSync, openSync, readlinkSync, readSync, writeSync } from 'node:fs';
import { isSystemError } from '../../model/errors.js';

/** Linux gives no process a higher id. */
export const HIGHEST_PID = 2 ** 22;

/** The kernel's first namespace has this fixed number. */
const HOST_NAMESPACE = 'pid:[4026531836]';

/** Where members of `MDB_env` lie, in bytes. */
const [PAGE_SIZE, SLOTS_USED, PID] = [16, 28, 40];

/** The pointer to the `MDB_env` lies within this many bytes of the start of lmdb's own object. */
const WRAPPER_BYTES = 256;

let isContained: boolean | undefined;

export function isInContainer(): boolean {
  try {
    return (isContained ??= readlinkSync('/proc/self/ns/pid') !== HOST_NAMESPACE);
  } catch (error) {
    if (!isSystemError(error)) throw error;
    return (isContained = false);
  }
}

/** Zeros where nothing is mapped. */
function bytesAt(memory: number, address: number, length: number): Buffer {
  const bytes = Buffer.alloc(length);
  try {
    if (Number.isSafeInteger(address)) readSync(memory, bytes, 0, length, address);
  } catch (error) {
    if (!isSystemError(error)) throw error;
  }
  return bytes;
}

/** `wrapper` is the address of an open `Env` of lmdb. One that has had a reader keeps its id. */
export function takeRandomReaderId(wrapper: number, pageSize: number): void {
  let memory: number | undefined;
  try {
    memory = openSync('/proc/self/mem', 'r+');
    const members = bytesAt(memory, wrapper, WRAPPER_BYTES);
    for (let at = 0; at < WRAPPER_BYTES; at += 8) {
      const address = Number(members.readBigUInt64LE(at));
      const env = bytesAt(memory, address, PID + 4);
      if (env.readUInt32LE(PAGE_SIZE) !== pageSize || env.readInt32LE(PID) !== process.pid)
        continue;
      if (env.readInt32LE(SLOTS_USED) > 0) return;
      env.writeInt32LE(HIGHEST_PID + 1 + Math.floor(Math.random() * 2 ** 30), PID);
      return void writeSync(memory, env, PID, 4, address + PID);
    }
  } catch (error) {
    // A process that has changed its user may not open its memory. Its own id mostly serves.
    if (!isSystemError(error)) throw error;
  } finally {
    if (memory !== undefined) closeSync(memory);
  }
}
