/** Runs the checks. None writes anything, and one that fails does not stop the others. */
import { indexFolderOf } from '../../config/config.js';
import type { IndexOptions } from '../../config/config.js';
import { Disks, SHORT_PATIENCE_MS } from '../../workers/disk/disks.js';
import { commandOf } from '../invocation.js';
import { verdictsOf } from './finding.js';
import type { Finding } from './finding.js';
import { checkDisk, checkIndex, checkKeptValues, checkOwner } from './index-folder.js';
import { checkNode, checkPerl, checkServiceManager, checkWatches } from './machine.js';
import { checkConfig, checkDaemon, checkRoots, checkStore } from './setup.js';
import { checkText } from './text.js';

async function attempt(
  name: string,
  check: () => Finding[] | Promise<Finding[]>,
): Promise<Finding[]> {
  try {
    return await check();
  } catch (error) {
    return [verdictsOf(name).failure(error, 'remove that cause, and run this check again')];
  }
}

async function examineIndex(location: IndexOptions, disks: Disks): Promise<Finding[]> {
  const [index, metamine] = [indexFolderOf(location), commandOf(location)];
  if (!(await disks.answers(await disks.realPathOf(index)))) {
    const remedy = 'mount it again, and move the index to a local disk';
    return [verdictsOf('disk').fault(`${index} does not answer`, remedy)];
  }
  const [{ config, ...ofConfig }, { daemon, ...ofDaemon }, { db, ...ofIndex }] = await Promise.all([
    checkConfig(location, index, disks),
    checkDaemon(index, metamine),
    checkIndex(index, metamine),
  ]);
  const countFolders = (): number => (db ? [...db.tree.folders('/')].length : 0);
  const findings = await Promise.all([
    attempt('inotify', () => checkWatches(countFolders(), daemon)),
    Promise.resolve(ofConfig.findings),
    attempt('owner', () => checkOwner(index)),
    attempt('disk', () => checkDisk(index, metamine)),
    Promise.resolve(ofIndex.findings),
    attempt('kept', () => checkKeptValues(index, db, disks, metamine)),
    attempt('text', () => checkText(index, disks, { db, config, metamine })),
    Promise.resolve(ofDaemon.findings),
    attempt('root', () => checkRoots(index, disks, { config, daemon, location })),
    ...(config?.stores.map((spec) =>
      attempt('store', () => checkStore(spec, disks, { host: config.host, db, daemon, metamine })),
    ) ?? []),
  ]);
  await db?.close();
  return findings.flat();
}

export async function examine(location: IndexOptions): Promise<Finding[]> {
  const disks = new Disks({ patienceMs: SHORT_PATIENCE_MS });
  const findings = await Promise.all([
    attempt('node', checkNode),
    attempt('perl', checkPerl),
    attempt('service', checkServiceManager),
    attempt('index', () => examineIndex(location, disks)),
  ]);
  await disks.close();
  return findings.flat();
}
