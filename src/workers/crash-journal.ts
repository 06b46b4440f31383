/**
 * A file that kills the whole process must not do so again at every start. So workers note each
 * file before they mine it, and the files that a dead process left noted are suspects.
 */
import { closeSync, constants, openSync, readFileSync, writeSync } from 'node:fs';
import { isSystemError } from '../model/errors.js';
import { pathFromBytes, pathToBytes } from '../fs/paths.js';

/** Room for a path, a miner's name and their two NULs. */
const SLOT_BYTES = 4608;

/** Past this many, a suspect that was never seen again is forgotten. */
const MOST_SUSPECTS = 200;

/** Notes who is mining what. The kernel keeps the note however the process ends. */
export function noteFlight(fd: number, slot: number, path = '', miner = ''): void {
  const note = `${path}\0${miner}\0`;
  try {
    if (note.isWellFormed()) writeSync(fd, note, slot * SLOT_BYTES);
    else writeSync(fd, pathToBytes(note), 0, undefined, slot * SLOT_BYTES);
  } catch (error) {
    // The index's own write reports a full disk.
    if (!isSystemError(error)) throw error;
  }
}

export function readFlights(file: string): { path: string; miner: string }[] {
  const bytes = readFileSync(file);
  const flights = [];
  for (let at = 0; at < bytes.length; at += SLOT_BYTES) {
    const [path = '', miner = ''] = pathFromBytes(bytes.subarray(at, at + SLOT_BYTES)).split(
      '\0',
      2,
    );
    flights.push({ path, miner });
  }
  return flights;
}

/** The journal's first slots belong to the workers; suspects stay in later ones until they have a record. */
export class FlightJournal {
  readonly fd: number;
  readonly #suspects = new Map<string, number>();

  constructor(file: string, workerSlots: number) {
    this.fd = openSync(file, constants.O_RDWR | constants.O_CREAT, 0o600);
    const flights = readFlights(file);
    const paths = [...new Set(flights.map(({ path }) => path).filter(Boolean))].slice(
      0,
      MOST_SUSPECTS,
    );
    for (let slot = Math.max(flights.length, workerSlots + paths.length); slot-- > 0;) {
      const path = paths[slot - workerSlots];
      noteFlight(this.fd, slot, path);
      if (path) this.#suspects.set(path, slot);
    }
  }

  isSuspect(path: string): boolean {
    return this.#suspects.size > 0 && this.#suspects.has(path);
  }

  /** Call once the file's record is committed. */
  acquit(path: string): void {
    if (!this.isSuspect(path)) return;
    noteFlight(this.fd, this.#suspects.get(path) ?? 0);
    this.#suspects.delete(path);
  }

  close(): void {
    closeSync(this.fd);
  }
}
