/** One ExifTool process for all files. It does not keep metamine alive, nor outlive it. */
import { spawn } from 'node:child_process';
import type { ChildProcessByStdio } from 'node:child_process';
import { createHash } from 'node:crypto';
import type { Hash } from 'node:crypto';
import type { Socket } from 'node:net';
import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { pathToBytes } from '../../../src/fs/paths.js';
import { decline } from '../../../src/model/changes.js';
import { MetamineError, reasonOf } from '../../../src/model/errors.js';
import { decodeUtf8OrLegacy } from '../../../src/text/decode.js';
import type { Listing } from '../native-values.js';
import { findExifTool } from './folder.js';
import { SCRIPT } from './script.js';

/** A path, or the bytes of an XMP file, which are empty for a new one. */
export type Source = string | Buffer;

/** New values by `GROUP:Tag`. No values delete the tag. */
export type TagValues = Map<string, string[]>;

interface Session {
  child: ChildProcessByStdio<Writable, Readable, null>;
  lines: AsyncIterator<string, undefined>;
  fault?: string;
}

let session: Session | undefined;
let turn: Promise<unknown> = Promise.resolve();

const libraryFolder = (): string =>
  findExifTool() ?? decline('the optional package exiftool-vendored.pl is not installed');

function start(): Session {
  // In a group of its own, Ctrl-C lets it finish the file in hand.
  const child = spawn('perl', ['-I', libraryFolder(), '-e', SCRIPT], {
    stdio: ['pipe', 'pipe', 'ignore'],
    detached: true,
  });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const started: Session = { child, lines };
  const end = (fault: string): void => {
    started.fault ??= fault;
    if (session === started) session = undefined;
  };
  child.on('error', (error) => end(`ExifTool needs perl: ${reasonOf(error)}`));
  child.on('exit', () => end('ExifTool stopped'));
  child.stdin.on('error', () => end('ExifTool stopped'));
  for (const handle of [child, child.stdin as Socket, child.stdout as Socket]) handle.unref();
  return started;
}

/** The line that answers a request. Before it, a Perl without Digest::MD5 may ask for digests. */
async function answerOf({ child, lines }: Session): Promise<string | undefined> {
  const hashes = new Map<string, Hash>();
  for (;;) {
    const { value: line } = await lines.next();
    if (!line?.startsWith('hash ') && !line?.startsWith('digest ')) return line;
    const [verb, id = '', bytes = ''] = line.split(' ');
    const hash = hashes.get(id) ?? createHash('md5');
    hashes.set(id, hash.update(bytes, 'hex'));
    if (verb === 'digest') child.stdin.write(`${hash.copy().digest('hex')}\n`);
  }
}

async function exchange(words: Buffer[], seconds: number): Promise<Buffer[]> {
  const current = (session ??= start());
  const timer = setTimeout(() => {
    current.fault = `ExifTool took over ${seconds} seconds (limits.timeout)`;
    current.child.kill('SIGKILL');
  }, seconds * 1000);
  current.child.stdin.write(`${words.map((word) => word.toString('hex')).join(' ')}\n`);
  const line = await answerOf(current).finally(() => clearTimeout(timer));
  if (line === undefined) {
    if (session === current) session = undefined;
    decline(current.fault ?? 'ExifTool stopped');
  }
  const [status, ...answer] = line.split(' ').map((word) => Buffer.from(word, 'hex'));
  if (String(status) === 'ok') return answer;
  const cause = String(answer[0]).trim();
  if (cause.startsWith('system: ')) throw new MetamineError('IO', cause.slice(8).toLowerCase());
  return decline(`ExifTool: ${cause.replace(/^\[minor\] | at \/.* line \d+\b.*$/gi, '')}`);
}

function ask(verb: string, source: Source, rest: string[], seconds: number): Promise<Buffer[]> {
  const given = Buffer.isBuffer(source)
    ? Buffer.concat([Buffer.from('D'), source])
    : pathToBytes(`P${source}`);
  const words = [Buffer.from(verb), given, ...rest.map(pathToBytes)];
  const answer = turn.then(() => exchange(words, seconds));
  turn = answer.catch(() => undefined);
  return answer;
}

/** Every `GROUP:Tag` that ExifTool finds, with a digest of the pixels or samples where it can make one. */
export async function listTags(source: Source, seconds: number): Promise<Listing> {
  const words = (await ask('list', source, [], seconds)).map(decodeUtf8OrLegacy);
  const listing: Listing = new Map();
  for (let at = 0; at < words.length; at += 2) {
    const [tag = '', value = ''] = words.slice(at, at + 2);
    if (!listing.get(tag)?.push(value)) listing.set(tag, [value]);
  }
  return listing;
}

/** Writes `source` with new values into the file `draft`; without one, gives the bytes. */
export async function writeTags(
  source: Source,
  draft: string | undefined,
  values: TagValues,
  declared: string[],
  seconds: number,
): Promise<Buffer> {
  const pairs = [...values].flatMap(([tag, items]) =>
    (items.length > 0 ? items : ['']).flatMap((item) => [tag, item]),
  );
  const [bytes] = await ask('write', source, [draft ?? '', declared.join(' '), ...pairs], seconds);
  return bytes ?? Buffer.alloc(0);
}
