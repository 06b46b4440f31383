/** The LMDB settings that every file of metamine is opened with. They are part of the format. */
import { accessSync, constants, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
// lmdb's ESM types do not compile without skipLibCheck, which its users may not have set.
import type * as Lmdb from 'lmdb' with { 'resolution-mode': 'require' };
import { giveToFolderOwner } from '../../fs/owner.js';
import { codeOf } from '../../model/errors.js';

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

export const lockFileOf = (file: string): string => `${file}-lock`;

/** LMDB maps a sparse lock file, which is SIGBUS on a full disk; real bytes give an error instead. */
function reserveLockFile(file: string): void {
  try {
    writeFileSync(lockFileOf(file), Buffer.alloc(16_384), { flag: 'wx', mode: 0o600 });
    giveToFolderOwner(lockFileOf(file));
  } catch (error) {
    if (codeOf(error) !== 'EEXIST' && codeOf(error) !== 'EROFS') throw error;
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

/** Opening for writing waits for the file's write lock, with the thread blocked. `readOnly` never does. */
export function openFile(file: string, readOnly: boolean): RootDatabase {
  reserveLockFile(file);
  // The CommonJS build is one file, and loads in half the time.
  const { open, openAsClass } = createRequire(import.meta.url)('lmdb') as typeof Lmdb;
  const options = {
    path: file,
    noSubdir: true,
    encoding: 'binary',
    overlappingSync: false,
    pageSize: 4096,
    maxDbs: 16,
    mapSize: 2 ** 33,
    permissionsMode: 0o600,
  } as const;
  if (!readOnly || !isWritable(file)) return open({ ...options, readOnly });
  // All handles of a process share one native environment, whose mode is that of the first. So that
  // this process can still write, a writable one comes first. As a bare class it takes no lock.
  const writable = openAsClass({ ...options }) as unknown as { prototype: RootDatabase };
  try {
    return open({ ...options, readOnly });
  } finally {
    void writable.prototype.close.call({ isRoot: true });
  }
}

export function openTable(root: RootDatabase, name: string): Table {
  const compression = COMPRESSED.has(name) && { threshold: 300, dictionary: DICTIONARY };
  return root.openDB({ name, encoding: 'binary', keyEncoding: 'binary', compression });
}
