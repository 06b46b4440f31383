/** The LMDB settings that every file of metamine is opened with. They are part of the format. */
import { accessSync, constants, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
// lmdb's ESM types do not compile without skipLibCheck, which its users may not have set.
import type * as Lmdb from 'lmdb' with { 'resolution-mode': 'require' };
import { giveToFolderOwner } from '../../fs/owner.js';
import { codeOf, MetamineError, reasonOf } from '../../model/errors.js';
import { finishReplacing, identityOf, lockFileOf } from './files.js';
import { mapSizeOf } from './map-size.js';
import { isInContainer, takeRandomReaderId } from './reader-id.js';

export type RootDatabase = Lmdb.RootDatabase;

/** Keys and values are bytes: lmdb's string keys mangle control codes and lone surrogates. */
export type Table = Lmdb.Database<Buffer, Buffer>;

/** The tables that hold record text, compressed with LZ4 against this dictionary. */
const COMPRESSED = new Set(['records', 'buried']);
const DICTIONARY = Buffer.from(
  '"application/pdf","text/html","audio/mpeg","image/jpeg","description":"","copyright":"","language":"' +
    '","duration":,"album":"","genre":["","pages":,"url":"https://www.","latitude":,"longitude":,"rating":' +
    ',"make":["exif"],"model":["exif"],"width":["exif"],"height":["exif"],"tags":["","creator":["","date":"20' +
    '","title":"",{"exif":{"Make":"","Model":"","Orientation":1,"XResolution":72,"YResolution":72,' +
    '"ResolutionUnit":2,"Software":"","ModifyDate":"20","ExposureTime":0.0,"FNumber":,"ExposureProgram":,' +
    '"ISO":,"DateTimeOriginal":"20","CreateDate":"20","ShutterSpeedValue":,"ApertureValue":,"MeteringMode":,' +
    '"Flash":,"FocalLength":,"ColorSpace":1,"ExifImageWidth":,"ExifImageHeight":,"ExposureMode":0,' +
    '"WhiteBalance":0,"SceneCaptureType":0,"LensModel":"","GPSLatitude":["sidecar"],"attribute":["xattr":[',
);

export const PAGE_SIZE = 4096;

/** LMDB maps a sparse lock file, which is SIGBUS on a full disk; real bytes give an error instead. */
function reserveLockFile(file: string): void {
  try {
    writeFileSync(lockFileOf(file), Buffer.alloc(16_384), { flag: 'wx', mode: 0o600 });
    giveToFolderOwner(lockFileOf(file));
  } catch (error) {
    if (codeOf(error) === 'EEXIST' || codeOf(error) === 'EROFS') return;
    if (codeOf(error) === 'ENOSPC') rmSync(lockFileOf(file), { force: true });
    throw error;
  }
}

/** Makes the lock file if there is none, and throws if LMDB could not use it. */
export function requireLockFile(file: string, readOnly: boolean): void {
  try {
    reserveLockFile(file);
    if (!readOnly || isWritable(file)) accessSync(lockFileOf(file), constants.W_OK);
  } catch (error) {
    const message = `cannot write ${lockFileOf(file)}: ${reasonOf(error)}`;
    throw new MetamineError('IO', message, { cause: error });
  }
}

export function isWritable(file: string): boolean {
  try {
    accessSync(file, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** lmdb's native handle, which its types leave out. */
interface NativeHandle {
  readonly address: number;
  open(options: object, flags: number, ownFlags: number): void;
  close(): void;
}
type Library = typeof Lmdb & { nativeAddon: { Env: new () => NativeHandle } };

const [MDB_NOSUBDIR, MDB_RDONLY] = [0x4000, 0x20000];

/** With the device and inode of the file that it has open. */
export type OpenFile = RootDatabase & { identity: string | undefined };

/** Undefined if the file was replaced meanwhile, as the handle might then pair it with the wrong lock file. */
function tryToOpen(file: string, readOnly: boolean): OpenFile | undefined {
  finishReplacing(file);
  requireLockFile(file, readOnly);
  const [identity, lockIdentity] = [file, lockFileOf(file)].map(identityOf);
  const isReplaced = (): boolean => {
    finishReplacing(file);
    const hasNewFile = identity !== undefined && identity !== identityOf(file);
    return hasNewFile || lockIdentity !== identityOf(lockFileOf(file));
  };
  // The CommonJS build is one file, and loads in half the time.
  const { open, nativeAddon } = createRequire(import.meta.url)('lmdb') as Library;
  const options = {
    path: file,
    noSubdir: true,
    encoding: 'binary',
    overlappingSync: false,
    pageSize: PAGE_SIZE,
    maxDbs: 16,
    mapSize: mapSizeOf(file),
    permissionsMode: 0o600,
    // By default lmdb keeps its list of free pages in memory between commits, and saves only the parts
    // that changed. That fails a commit now and then (MDB_BAD_TXN), so each commit loads the list anew.
    maxFreeSpaceToRetain: 0,
  } as const;
  // All handles of a process share one native environment, whose mode is that of the first. So that
  // this process can still write, a writable one comes first. As a bare handle it takes no lock.
  const first = new nativeAddon.Env();
  const flags = MDB_NOSUBDIR | (readOnly && !isWritable(file) ? MDB_RDONLY : 0);
  first.open({ ...options, keyBytes: Buffer.alloc(1) }, flags, 0);
  try {
    if (isReplaced()) return undefined;
    if (isInContainer()) takeRandomReaderId(first.address, PAGE_SIZE);
    const root = open({ ...options, readOnly });
    if (isReplaced()) return void root.close();
    return Object.assign(root, { identity: identity ?? identityOf(file) });
  } finally {
    first.close();
  }
}

/** Opening for writing waits for the file's write lock, with the thread blocked. `readOnly` never does. */
export function openFile(file: string, readOnly: boolean): OpenFile {
  for (;;) {
    const root = tryToOpen(file, readOnly);
    if (root) return root;
  }
}

export function openTable(root: RootDatabase, name: string): Table {
  const compression = COMPRESSED.has(name) && { threshold: 300, dictionary: DICTIONARY };
  return root.openDB({ name, encoding: 'binary', keyEncoding: 'binary', compression });
}
