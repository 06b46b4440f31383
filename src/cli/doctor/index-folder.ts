/** The checks of the index folder and the two databases in it. */
import { accessSync, constants, existsSync, lstatSync, statfsSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { KeptValues } from '../../db/kept.js';
import { hasIndex, IndexReader, OlderFormat } from '../../db/reader.js';
import { OWN_NAMES } from '../../indexer/folder.js';
import { REMOTE_INDEX_REMEDY, remoteIndexWarning } from '../../indexer/remote-index.js';
import { codeOf, isSystemError, reasonOf } from '../../model/errors.js';
import { quoted } from '../../text/shell-quote.js';
import type { Disks } from '../../workers/disk/disks.js';
import { pathsIn, strandedAmong } from '../../workspace/stranded-values.js';
import { counted, sized } from '../terminal.js';
import { verdictsOf } from './finding.js';
import type { Finding, Verdicts } from './finding.js';

const MB = 2 ** 20;

/** The folder itself, or the one in which it would be made. */
export function nearestExisting(folder: string): string {
  return existsSync(folder) ? folder : nearestExisting(dirname(folder));
}

/** Why this user cannot write to a path, if that is so. */
export function whyUnwritable(path: string): string | undefined {
  try {
    return void accessSync(path, constants.R_OK | constants.W_OK);
  } catch (error) {
    if (!isSystemError(error)) throw error;
    return `this user cannot write ${path}: ${reasonOf(error)}`;
  }
}

export function checkOwner(index: string): Finding[] {
  const { ok, fault } = verdictsOf('owner');
  const folder = nearestExisting(index);
  const stats = statSync(folder);
  if (!stats.isDirectory()) return [fault(`${folder} is no folder`, 'name another with --index')];
  const names = folder === index ? OWN_NAMES : [];
  const paths = names.map((name) => join(index, name)).filter((path) => existsSync(path));
  const strays = stats.uid === 0 ? [] : paths.filter((path) => lstatSync(path).uid !== stats.uid);
  const chown = `as root, run: chown -R ${stats.uid}:${stats.gid} ${quoted(index)}`;
  if (strays.length > 0)
    return [fault(`the index is user ${stats.uid}'s, but not ${strays.join(', ')}`, chown)];
  const refusal = [folder, ...paths].map(whyUnwritable).find(Boolean);
  if (!refusal) return [ok(`this user can write ${index}`)];
  const remedy =
    stats.uid === process.geteuid?.()
      ? `mount it for writing, or run: chmod -R u+rwX ${quoted(folder)}`
      : `run metamine as user ${stats.uid}, or name another index with --index`;
  return [fault(refusal, remedy)];
}

export function checkDisk(index: string, metamine: string): Finding[] {
  const { ok, warning, fault } = verdictsOf('disk');
  const remote = remoteIndexWarning(index);
  const findings = remote ? [warning(remote, REMOTE_INDEX_REMEDY)] : [];
  const { bavail, bsize, blocks } = statfsSync(nearestExisting(index));
  if (blocks === 0) return findings;
  const free = bavail * bsize;
  const message = `the disk of the index has ${sized(free)} free`;
  const remedy = `free some space; then ${metamine} compact may give back more`;
  return [
    ...findings,
    free >= 100 * MB ? ok(message) : (free < MB ? fault : warning)(message, remedy),
  ];
}

function unopened({ warning, failure }: Verdicts, error: unknown, metamine: string): Finding {
  return error instanceof OlderFormat
    ? warning(error.message, `stop any older daemon; the next ${metamine} scan upgrades it`)
    : failure(error, 'remove that cause, and run this check again');
}

function describeIndex(db: IndexReader, metamine: string): Finding[] {
  const { ok, warning } = verdictsOf('index');
  const { bytes, usedBytes } = db.usage;
  const findings = [ok(`sound, with ${counted(db.size, 'record')} in ${sized(bytes)}`)];
  if (bytes - usedBytes > Math.max(usedBytes, 16 * MB))
    findings.push(
      warning(`${sized(bytes - usedBytes)} of it are unused`, `run: ${metamine} compact`),
    );
  for (const { pid } of db.oldReaders()) {
    const reader = pid === undefined ? 'a process in a container' : `process ${pid}`;
    findings.push(warning(`${reader} is paused in a query`, 'let it finish, or end it'));
  }
  const failed = db.countWithErrors();
  if (failed > 0) {
    const remedy = `see why with: ${metamine} find has:errors --fields errors`;
    findings.push(warning(`${counted(failed, 'file')} could not be read whole`, remedy));
  }
  return findings;
}

/** Gives the index too, if it can be read. The caller closes it. */
export async function checkIndex(
  index: string,
  metamine: string,
): Promise<{ findings: Finding[]; db?: IndexReader }> {
  const verdicts = verdictsOf('index');
  if (!hasIndex(index)) {
    const remedy = `make one with: ${metamine} scan FOLDER`;
    return { findings: [verdicts.warning(`no index can be seen in ${index}`, remedy)] };
  }
  let db: IndexReader | undefined;
  try {
    db = await IndexReader.openAsItIs(index);
    return { findings: describeIndex(db, metamine), db };
  } catch (error) {
    await db?.close();
    return { findings: [unopened(verdicts, error, metamine)] };
  }
}

export async function checkKeptValues(
  index: string,
  db: IndexReader | undefined,
  disks: Disks,
  metamine: string,
): Promise<Finding[]> {
  const verdicts = verdictsOf('kept');
  let paths: string[];
  try {
    paths = await pathsIn(await KeptValues.openAsItIs(index));
  } catch (error) {
    if (!codeOf(error)) throw error;
    return [unopened(verdicts, error, metamine)];
  }
  const findings = [
    verdicts.ok(`values of ${counted(paths.length, 'file')} are kept in the index`),
  ];
  const stranded = await strandedAmong(paths, db, disks);
  if (stranded.length === 0) return findings;
  const message = `the kept values of ${counted(stranded.length, 'file')} have no file, as ${stranded[0]}`;
  const remedy = `if a folder has moved, run: ${metamine} forget FOLDER --moved-to NEW_FOLDER; to see the values: ${metamine} kept dump`;
  return [...findings, verdicts.warning(message, remedy)];
}
