/**
 * A file that kills the whole process must not do so again at every start. So workers note each
 * file before they mine it, and the files that a dead process left noted are suspects.
 */
import {
  closeSync,
  constants,
  fstatSync,
  openSync,
  readFileSync,
  statSync,
  writeSync,
} from 'node:fs';
import { giveToFolderOwner } from '../fs/owner.js';
import { pathFromBytes, pathToBytes } from '../fs/paths.js';
import { isSystemError } from '../model/errors.js';

/** Room for a path, a miner's name and their two NULs. */
const SLOT_BYTES = 4608;

/** Past this many, a suspect that was never seen again is forgotten. */
const MOST_SUSPECTS = 200;

/** Notes who is mining what. The kernel keeps the note however the process ends. */
export function markInProgress(fd: number, slot: number, path = '', miner = ''): void {
  const note = `${path}\0${miner}\0`;
  try {
    if (note.isWellFormed()) writeSync(fd, note, slot * SLOT_BYTES);
    else writeSync(fd, pathToBytes(note), 0, undefined, slot * SLOT_BYTES);
  } catch (error) {
    // The index's own write reports a full disk.
    if (!isSystemError(error)) throw error;
  }
}

export function readJournal(file: string): { path: string; miner: string }[] {
  const bytes = readFileSync(file);
  const notes = [];
  for (let at = 0; at < bytes.length; at += SLOT_BYTES) {
    const [path = '', miner = ''] = pathFromBytes(bytes.subarray(at, at + SLOT_BYTES)).split(
      '\0',
      2,
    );
    notes.push({ path, miner });
  }
  return notes;
}

/** The journal's first slots belong to the workers; suspects stay in later ones until they have a record. */
export class CrashJournal {
  readonly fd: number;
  readonly #file: string;
  readonly #workerSlots: number;
  readonly #suspects = new Map<string, number>();

  constructor(file: string, workerSlots: number) {
    this.fd = openSync(file, constants.O_RDWR | constants.O_CREAT, 0o600);
    giveToFolderOwner(file);
    this.#file = file;
    this.#workerSlots = workerSlots;
    this.readSuspects();
  }

  get isRemoved(): boolean {
    return statSync(this.#file, { throwIfNoEntry: false })?.ino !== fstatSync(this.fd).ino;
  }

  /** Takes up what other processes have left. No worker may be mining. */
  readSuspects(): void {
    const workerSlots = this.#workerSlots;
    const notes = readJournal(this.#file);
    this.#suspects.clear();
    const paths = [...new Set(notes.map(({ path }) => path).filter(Boolean))].slice(
      0,
      MOST_SUSPECTS,
    );
    for (let slot = Math.max(notes.length, workerSlots + paths.length); slot-- > 0;) {
      const path = paths[slot - workerSlots];
      markInProgress(this.fd, slot, path);
      if (path) this.#suspects.set(path, slot);
    }
  }

  isSuspect(path: string): boolean {
    return this.#suspects.size > 0 && this.#suspects.has(path);
  }

  /** Call once the file's record is committed. */
  clearSuspect(path: string): void {
    if (!this.isSuspect(path)) return;
    markInProgress(this.fd, this.#suspects.get(path) ?? 0);
    this.#suspects.delete(path);
  }

  close(): void {
    closeSync(this.fd);
  }
}
