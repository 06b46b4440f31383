/** systemd's notification protocol: datagrams to a Unix socket, which Node cannot send itself. */
import { closeSync } from 'node:fs';
import { endianness } from 'node:os';
import { libcCall } from '../fs/libc.js';

const AF_UNIX = 1;
const SOCK_DGRAM = 2;
const MSG_DONTWAIT = 0x40;

const socket = libcCall('int socket(int domain, int type, int protocol)');
const sendto = libcCall(
  'intptr_t sendto(int fd, void *data, size_t length, int flags, void *address, int size)',
);

/** Sends `NAME=value` lines to the service manager. Outside a service it does nothing. */
export function notify(...assignments: string[]): void {
  const path = process.env.NOTIFY_SOCKET;
  if (!path || process.platform !== 'linux') return;
  // A leading @ stands for the NUL of the abstract namespace.
  const address = Buffer.from(`..${path.replace(/^@/, '\0')}`);
  address[endianness() === 'LE' ? 'writeUInt16LE' : 'writeUInt16BE'](AF_UNIX);
  const message = Buffer.from(
    assignments.map((line) => `${line.replaceAll('\n', ' ')}\n`).join(''),
  );
  const fd = socket(AF_UNIX, SOCK_DGRAM, 0);
  try {
    sendto(fd, message, message.length, MSG_DONTWAIT, address, address.length);
  } finally {
    closeSync(fd);
  }
}

/** How often, in milliseconds, the service manager wants a sign of life from this process. */
export function watchdogInterval(): number | undefined {
  const { WATCHDOG_USEC: microseconds, WATCHDOG_PID: pid = process.pid } = process.env;
  return Number(microseconds) > 0 && Number(pid) === process.pid
    ? Number(microseconds) / 3000
    : undefined;
}

export function reloadingAssignments(): string[] {
  return ['RELOADING=1', `MONOTONIC_USEC=${process.hrtime.bigint() / 1000n}`];
}
