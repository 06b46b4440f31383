/** The control socket: one request a connection, one JSON object a line. It is not a public interface. */
import { closeSync, openSync } from 'node:fs';
import type { Socket } from 'node:net';
import { join } from 'node:path';
import type { OutOfReach } from '../crawl/absence.js';
import type { Move } from '../indexer/apply-moves.js';
import { SOCKET_NAME } from '../indexer/folder.js';
import type { ScanProgress } from '../indexer/jobs.js';
import type { ErrorCode } from '../model/errors.js';

export type Request =
  | { command: 'status' | 'pause' | 'resume' | 'sync' | 'compact' | 'link' | 'give-way' }
  /** With `watch`, even a daemon that was given other folders keeps these current. */
  | { command: 'scan'; folders: string[]; watch?: boolean; text?: boolean }
  | { command: 'update'; paths: string[]; moves?: Move[] }
  | { command: 'forget'; folder: string };

export type Response =
  { progress: ScanProgress } | { result: unknown } | { code: ErrorCode; message: string };

/** The way into a web server. */
export interface Link {
  url: string;
  token: string;
  /** The address of a proxy in front of it. */
  publicUrl?: string;
}

/** What only a running daemon knows. */
export interface DaemonStatus {
  pid: number;
  started: string;
  /** The config file that it runs with. */
  config?: string;
  watcher: string;
  /** The folders that it keeps current. */
  watching: string[];
  /** How many folders are polled because they cannot be watched. */
  polled: number;
  paused: boolean;
  /** Whether a reconcile, or the reading of text, is under way. */
  busy: boolean;
  /** How many hints and files wait. */
  queue: number;
  /** The watched folders and mount points that have stopped answering. */
  notAnswering?: string[];
  /** Why it cannot bring the index up to date, as on a full disk. It keeps trying. */
  error?: string;
  stores: StoreStatus[];
}

export interface StatusAnswer extends DaemonStatus {
  /** By root. The daemon may be able to enter what the caller cannot. An older daemon sends none. */
  outOfReach?: Record<string, OutOfReach[]>;
  /** Under the daemon's config. An older daemon sends none. */
  text?: { isOn: boolean; error?: string };
}

export interface StoreStatus {
  name: string;
  /** How many changes the store has yet to make durable. */
  lag: number;
  /** Why its last try failed. */
  error?: string;
}

/** A socket's address holds about 100 bytes, so a longer one goes through the folder's descriptor. */
export function socketAddress(index: string): { path: string; release(): void } {
  const path = join(index, SOCKET_NAME);
  if (Buffer.byteLength(path) < 100 || process.platform !== 'linux')
    return { path, release: () => undefined };
  const fd = openSync(index, 'r');
  return { path: `/proc/self/fd/${fd}/${SOCKET_NAME}`, release: () => closeSync(fd) };
}

export function onLines(socket: Socket, receive: (line: string) => void): void {
  let rest = '';
  socket.setEncoding('utf8').on('data', (text: string) => {
    const lines = text.split('\n');
    lines[0] = rest + lines[0];
    rest = lines.pop() ?? '';
    lines.forEach(receive);
  });
}
