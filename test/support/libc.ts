/** Terminals and datagram sockets, which Node cannot make by itself. */
import { spawn } from 'node:child_process';
import { closeSync, constants, createReadStream, openSync } from 'node:fs';
import koffi from 'koffi';
import { onTestFinished } from 'vitest';

const libc = koffi.load(null);

function checked(result, call) {
  if (result < 0) throw new Error(`${call} failed with errno ${koffi.errno()}`);
  return result;
}

/** Runs a line of sh in a new terminal. `screen` gives the output so far, and `done` all of it. */
export function inTerminal(line, options) {
  const flags = constants.O_RDWR | constants.O_NOCTTY;
  const master = openSync('/dev/ptmx', flags);
  checked(libc.func('int unlockpt(int)')(master), 'unlockpt');
  const terminal = openSync(libc.func('const char *ptsname(int)')(master), flags);
  const child = spawn('sh', ['-c', line], { ...options, stdio: [terminal, terminal, terminal] });
  closeSync(terminal);
  onTestFinished(() => void child.kill('SIGKILL'));

  let screen = '';
  const done = new Promise((resolve, reject) => {
    createReadStream('', { fd: master, encoding: 'utf8' })
      .on('data', (text) => (screen += text))
      // EIO is how Linux says that the last program has closed the terminal.
      .on('error', (error) => error.code === 'EIO' || reject(error))
      .on('close', () => resolve(screen));
  });
  return { screen: () => screen, done };
}

const [AF_UNIX, SOCK_DGRAM, SOCK_NONBLOCK, SOCK_CLOEXEC] = [1, 2, 0o4000, 0o2000000];

/** Binds a Unix datagram socket; `@` starts an abstract name. Gives a function for all text so far. */
export function datagramSocket(name) {
  const type = SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC;
  const fd = checked(libc.func('int socket(int, int, int)')(AF_UNIX, type, 0), 'socket');
  const family = Buffer.from(Uint16Array.of(AF_UNIX).buffer);
  const address = Buffer.concat([family, Buffer.from(name.replace(/^@/, '\0'))]);
  checked(libc.func('int bind(int, const void *, int)')(fd, address, address.length), 'bind');

  const receive = libc.func('long recv(int, void *, size_t, int)');
  const buffer = Buffer.alloc(4096);
  let text = '';
  // The kernel queues only a few datagrams, so they are taken as they come.
  const reader = setInterval(() => {
    for (let size; (size = receive(fd, buffer, buffer.length, 0)) >= 0;)
      text += buffer.toString('utf8', 0, size);
  }, 10);
  onTestFinished(() => {
    clearInterval(reader);
    closeSync(fd);
  });
  return () => text;
}
