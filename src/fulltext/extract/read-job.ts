/** What a worker does with one file: first its hash, and its text if that hash is new. */
import { createHash } from 'node:crypto';
import { fstatSync } from 'node:fs';
import { fingerprintOf, isUnchanged } from '../../fs/fingerprint.js';
import type { Fingerprint } from '../../fs/fingerprint.js';
import { readInto } from '../../fs/small-file.js';
import { readerOf } from '../../mine/mime/extensions.js';
import type { LoadedMiner, MinerSet } from '../../mine/miner-set.js';
import { SourceFile } from '../../mine/source-file.js';
import type { TextSection } from '../../model/document-text.js';
import { codeOf, isMissing, isSystemError, reasonOf } from '../../model/errors.js';
import { extractText } from './extract.js';
import type { ExtractOptions } from './extract.js';
import type { Hashed, Read, TextJob, Unread } from './job.js';
import { formatReaderFor, textMinersOf } from './readers.js';
import { isPicture } from './text-types.js';

/** Tells the watchdog how the work stands. */
export interface Steps {
  /** The file is open, and its time starts. */
  begin(): void;
  advance(): void;
}

const CHANGED: Unread = { kind: 'unread', reason: 'it has changed since it was scanned' };
const NOT_ASCII = /[^\0-\x7f]/;

/** A read beyond all earlier ones is progress. A reader that goes in circles makes none. */
class WatchedFile extends SourceFile {
  advance: (() => void) | undefined;
  #furthest = 0;

  override read(offset: number, length: number): Buffer {
    if (offset > this.#furthest) this.advance?.();
    this.#furthest = Math.max(this.#furthest, offset);
    return super.read(offset, length);
  }

  get fingerprint(): Fingerprint {
    return fingerprintOf(fstatSync(this.fd));
  }
}

/** A new ctime may be only a tag. A file that grows all the time, as a log does, would never be read. */
function isAsRecorded(now: Fingerprint, recorded: Fingerprint): boolean {
  if (now.ino !== recorded.ino) return false;
  return now.size > recorded.size || (now.size === recorded.size && now.mtime === recorded.mtime);
}

async function withFile<Result>(
  { path, mime, fingerprint }: TextJob,
  { limits }: MinerSet,
  steps: Steps,
  use: (file: WatchedFile) => Promise<Result>,
): Promise<Result | Unread> {
  const file = new WatchedFile(path, fingerprint.size, limits, mime);
  file.advance = () => steps.advance();
  try {
    if (!isAsRecorded(file.fingerprint, fingerprint)) return CHANGED;
    steps.begin();
    return await use(file);
  } catch (error) {
    const code = codeOf(error) ?? '';
    if (isMissing(error) || ['ELOOP', 'ENXIO', 'BAD_INPUT'].includes(code)) return CHANGED;
    if (!isSystemError(error)) throw error;
    const isRefused = code === 'EACCES' || code === 'EPERM';
    return { kind: 'unread', reason: `it cannot be read: ${reasonOf(error)}`, isRefused };
  } finally {
    file.close();
  }
}

function accepts({ miner }: LoadedMiner, file: SourceFile): boolean {
  try {
    return miner.accepts(file);
  } catch {
    // The extraction meets the same fault, and reports it.
    return true;
  }
}

/** What a file's name or place adds to its text. Undefined if nothing reads the file. */
async function namingOf(file: SourceFile, minerSet: MinerSet): Promise<string[] | undefined> {
  const all = textMinersOf(minerSet);
  const miners = all.filter((miner) => accepts(miner, file));
  if (miners.length > 0)
    return miners.map(({ name, isForeign, miner }) =>
      isForeign && miner.dependsOnPath ? `${name} ${file.path}` : name,
    );
  const reader = await formatReaderFor(file, all);
  return reader && [reader.usedName?.(file) ?? ''];
}

let chunk: Buffer | undefined;

export function hashJob(job: TextJob, minerSet: MinerSet, steps: Steps): Promise<Hashed> {
  return withFile(job, minerSet, steps, async (file): Promise<Hashed> => {
    const isForOcr = job.ocr?.readsPictures && isPicture(job.mime);
    const naming = await namingOf(file, minerSet);
    if (!isForOcr && !naming) return { kind: 'textless' };
    const { fingerprint } = file;
    const hash = createHash('sha256').update(JSON.stringify(naming ?? []));
    chunk ??= Buffer.allocUnsafe(2 ** 18);
    for (let at = 0; at < file.size; at += chunk.length) {
      hash.update(readInto(file.fd, chunk.subarray(0, file.size - at), at));
      steps.advance();
    }
    return { kind: 'hashed', hash: hash.digest('base64url').slice(0, 27), fingerprint };
  });
}

export function readJob(
  job: TextJob,
  minerSet: MinerSet,
  options: ExtractOptions,
  steps: Steps,
  onSection: (section: TextSection) => void,
): Promise<Read | Unread> {
  return withFile(job, minerSet, steps, async (file): Promise<Read> => {
    const cost = { length: 0, pages: 0, members: 0, unpacked: 0 };
    const onSpend = (name: keyof typeof cost, amount: number): void => {
      cost[name] += amount;
      steps.advance();
    };
    const looks = textMinersOf(minerSet).map(({ fieldUse }) => fieldUse.watch());
    let isAscii = true;
    const {
      problems,
      mayPass = false,
      scans,
    } = await extractText(file, minerSet, { ...options, onSpend }, (section) => {
      isAscii &&= !NOT_ASCII.test(section.text);
      onSection(section);
    });
    // Every code page reads ASCII alike, and a miner that never asked for ours has not used it.
    const isMinersAlone = readerOf(job.mime) !== undefined && cost.members === 0;
    const usesEncoding = !isAscii && (!isMinersAlone || looks.some((looked) => looked()));
    const isSteady = isUnchanged(file.fingerprint, job.fingerprint);
    return { kind: 'read', problems, mayPass, isSteady, usesEncoding, cost, scans };
  });
}
