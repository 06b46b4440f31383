import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { SOCKET_NAME } from '../indexer/folder.js';
import type { ScanProgress } from '../indexer/jobs.js';
import { codeOf, MetamineError, reasonOf } from '../model/errors.js';
import { onLines, socketAddress } from './protocol.js';
import type { Request, Response } from './protocol.js';

export interface Asking {
  signal?: AbortSignal;
  onProgress?: (progress: ScanProgress) => void;
}

/** Sends a request to the index's daemon. Gives undefined if none is running. */
export async function askDaemon<Result>(
  index: string,
  request: Request,
  { signal, onProgress }: Asking = {},
): Promise<{ result: Result } | undefined> {
  if (!existsSync(join(index, SOCKET_NAME))) return undefined;
  const { connect } = await import('node:net');
  const address = socketAddress(index);
  const socket = connect({ path: address.path, signal });
  try {
    return await new Promise((resolve, reject) => {
      const lost = new MetamineError('NO_DAEMON', 'the daemon stopped before it answered');
      socket.on('error', (error) => {
        const code = codeOf(error);
        if (signal?.aborted) reject(signal.reason as Error);
        // A killed daemon leaves its socket behind.
        else if (code === 'ECONNREFUSED' || code === 'ENOENT') resolve(undefined);
        else if (code === 'ECONNRESET' || code === 'EPIPE') reject(lost);
        else
          reject(
            new MetamineError('IO', `cannot reach the daemon of ${index}: ${reasonOf(error)}`),
          );
      });
      socket.on('close', () => reject(lost));
      onLines(socket, (line) => {
        const response = JSON.parse(line) as Response;
        if ('progress' in response) onProgress?.(response.progress);
        else if ('code' in response) reject(new MetamineError(response.code, response.message));
        else resolve(response as { result: Result });
      });
      socket.write(`${JSON.stringify(request)}\n`);
    });
  } finally {
    socket.destroy();
    address.release();
  }
}
