/** The way from an id to a file. Nothing else is ever opened for a client. */
import { codeOf, isMissing, isSystemError, reasonOf } from '../model/errors.js';
import { recordFromJson } from '../model/record.js';
import type { FileRecord } from '../model/record.js';
import { Disks, ifSilent } from '../workers/disk/disks.js';
import type { OpenIndex } from '../workspace/open-index.js';
import { HttpError, ifNoIndex, Replaced } from './faults.js';
import type { ProcessPool } from './tasks/process-pool.js';

export interface OpenFile {
  size: number;
  /** Changes with the content. */
  version: string;
  read(start: number, length: number): Promise<Uint8Array>;
  close(): Promise<void>;
}

function openingFault(path: string, error: unknown): HttpError {
  if (['ELOOP', 'ENOTDIR', 'ENXIO'].includes(codeOf(error) ?? '')) return new Replaced(path);
  if (isMissing(error))
    return new HttpError(404, 'NOT_FOUND', `${path} is gone, or its disk is away`);
  const isDenied = isSystemError(error) && ['EACCES', 'EPERM'].includes(error.code ?? '');
  return new HttpError(isDenied ? 403 : 503, 'IO', `cannot read ${path}: ${reasonOf(error)}`);
}

export class IndexedFiles {
  readonly #index: OpenIndex;
  readonly #remote: ProcessPool | undefined;
  /** Apart from those of a daemon in this process, so that a download does not delay its watches. */
  readonly #disks = new Disks({ isLongLived: true });

  /** With `remote`, the ids are those of the PostgreSQL database that it asks. */
  constructor(index: OpenIndex, remote?: ProcessPool) {
    this.#index = index;
    this.#remote = remote;
  }

  async record(id: number): Promise<FileRecord> {
    const json = await this.#remote?.run('record', id);
    const record =
      json === undefined
        ? await this.#index.read((db) => db.record(id)).catch(ifNoIndex)
        : json !== 'null' && recordFromJson(json);
    if (!record) throw new HttpError(404, 'NOT_FOUND', `no file has the id ${id}`);
    return record;
  }

  /** The record in this machine's index. Whoever can write to a database must not choose what is opened here. */
  async localRecord(id: number): Promise<FileRecord> {
    const record = await this.record(id);
    if (!this.#remote) return record;
    const { host, path } = record;
    const local = await this.#index
      .read((db) => (db.host === host ? db.recordAt(path) : undefined))
      .catch(ifNoIndex);
    if (local) return local;
    throw new HttpError(404, 'NOT_FOUND', `${path} is on ${host}, and not in this server's index`);
  }

  async open({ path }: FileRecord): Promise<OpenFile> {
    const disk = this.#disks.threadFor(path);
    const opened = await disk.call('openFile', path).catch((error: unknown) => {
      throw openingFault(path, error);
    });
    if (!opened) throw new Replaced(path);
    const { fd, size, version } = opened;
    // Another file may have the number by the time of a later call.
    let isClosed = false;
    return {
      size,
      version,
      read: async (start, length) =>
        isClosed ? new Uint8Array() : disk.call('readFile', fd, start, length),
      async close() {
        if (isClosed) return;
        isClosed = true;
        await disk.call('closeFile', fd).catch(ifSilent(undefined));
      },
    };
  }

  close(): Promise<void> {
    return this.#disks.close();
  }
}
