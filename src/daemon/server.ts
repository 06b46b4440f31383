import { once } from 'node:events';
import { chmodSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import type { Socket } from 'node:net';
import { giveToFolderOwner } from '../fs/owner.js';
import type { ScanProgress } from '../indexer/jobs.js';
import { messageOf, MetamineError, reasonOf } from '../model/errors.js';
import { onLines, socketAddress } from './protocol.js';
import type { Request, Response } from './protocol.js';

export type Handler = (
  request: Request,
  onProgress: (progress: ScanProgress) => void,
) => Promise<unknown>;

async function answer(socket: Socket, line: string, handle: Handler): Promise<void> {
  const send = (response: Response): void => {
    if (socket.writable) socket.write(`${JSON.stringify(response)}\n`);
  };
  try {
    send({
      result: (await handle(JSON.parse(line) as Request, (progress) => send({ progress }))) ?? null,
    });
  } catch (error) {
    send({ code: error instanceof MetamineError ? error.code : 'IO', message: messageOf(error) });
  }
  socket.end();
}

/** Listens on the index's control socket, and gives the function that stops that. The caller holds the writer's lock. */
export async function serve(index: string, handle: Handler): Promise<() => void> {
  const address = socketAddress(index);
  const sockets = new Set<Socket>();
  const server = createServer((socket) => {
    sockets.add(socket);
    // A client that goes away has lost interest; its job still runs to the end.
    socket.on('error', () => undefined).on('close', () => sockets.delete(socket));
    onLines(socket, (line) => void answer(socket, line, handle));
  });
  try {
    rmSync(address.path, { force: true });
    await once(server.listen({ path: address.path, exclusive: true }), 'listening');
    chmodSync(address.path, 0o600);
    giveToFolderOwner(address.path);
  } catch (error) {
    address.release();
    throw new MetamineError(
      'IO',
      `cannot listen on the control socket in ${index}: ${reasonOf(error)}`,
      { cause: error },
    );
  }
  return () => {
    server.close();
    for (const socket of sockets) socket.destroy();
    address.release();
  };
}
