/** The checks of what the user has set up: the config, the daemon, the roots and the stores. */
import { statSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Config, IndexOptions, PluginSpec } from '../../config/config.js';
import { loadConfig } from '../../config/load.js';
import { builtInStore } from '../../config/registry/built-ins.js';
import type { OutOfReach } from '../../crawl/absence.js';
import { Roots } from '../../crawl/roots.js';
import { askDaemon } from '../../daemon/client.js';
import type { StatusAnswer } from '../../daemon/protocol.js';
import type { IndexReader } from '../../db/reader.js';
import { holderOf } from '../../indexer/folder.js';
import { checkPlugins } from '../../indexer/indexer.js';
import { setupThrough } from '../../indexer/setup.js';
import { storeKeyOf, storeLabelOf } from '../../indexer/store-identity.js';
import type { PluginOptions } from '../../model/miner.js';
import type { Disks } from '../../workers/disk/disks.js';
import { Pool } from '../../workers/pool.js';
import { causeOfAbsence, remedyOfAbsence } from '../absence.js';
import { commandOf } from '../invocation.js';
import { counted } from '../terminal.js';
import { verdictsOf } from './finding.js';
import type { Finding } from './finding.js';
import { nearestExisting, whyUnwritable } from './index-folder.js';

const PATIENCE_SECONDS = 10;

export async function checkConfig(
  location: IndexOptions,
  index: string,
  disks: Disks,
): Promise<{ findings: Finding[]; config?: Config }> {
  const { ok, failure } = verdictsOf('config');
  let config: Config | undefined;
  try {
    config = await loadConfig(location);
    const pool = new Pool(await setupThrough(disks, config, index), { threads: 1 });
    await checkPlugins(config, pool, disks).finally(() => pool.close());
    const message = `${config.file ?? 'the default config'} is valid, and its miners and stores load`;
    return { findings: [ok(message)], config };
  } catch (error) {
    return {
      findings: [failure(error, 'correct the config, or name another with --config')],
      config,
    };
  }
}

export async function checkDaemon(
  index: string,
  metamine: string,
): Promise<{ findings: Finding[]; daemon?: StatusAnswer }> {
  const { ok, warning, fault, failure } = verdictsOf('daemon');
  const signal = AbortSignal.timeout(PATIENCE_SECONDS * 1000);
  let daemon: StatusAnswer | undefined;
  try {
    daemon = (await askDaemon<StatusAnswer>(index, { command: 'status' }, { signal }))?.result;
  } catch (error) {
    const finding = signal.aborted
      ? fault(
          `${holderOf(index)} does not answer`,
          'if it was stopped, send it SIGCONT; else restart it',
        )
      : failure(error, "run this check as the daemon's user");
    return { findings: [finding] };
  }
  if (!daemon) return { findings: [ok('not running')] };
  const findings = [ok(`running as process ${daemon.pid}, with the watcher ${daemon.watcher}`)];
  if (daemon.paused) findings.push(warning('it is paused', `run: ${metamine} resume`));
  if (daemon.error) findings.push(failure(daemon.error, 'remove that cause; it keeps trying'));
  return { findings, daemon };
}

/** A drive that is away is an everyday thing. One that hangs or fails is not. */
function findingOf(place: OutOfReach, location: IndexOptions): Finding {
  const { warning, fault } = verdictsOf('root');
  const [message, accept] = [causeOfAbsence(place), remedyOfAbsence(place, location)];
  if (accept) return warning(message, `bring it back. ${accept}`);
  return place.cause === 'denied'
    ? warning(message, 'let this user read it, or scan as one who may')
    : fault(message, 'check its drive or server, and mount it again; its records are kept');
}

export async function checkRoots(
  index: string,
  disks: Disks,
  { config, daemon, location }: { config?: Config; daemon?: StatusAnswer; location: IndexOptions },
): Promise<Finding[]> {
  const { ok, warning } = verdictsOf('root');
  const roots = new Roots(index, disks);
  const places = daemon?.outOfReach ?? (await roots.outOfReach());
  const findings = roots.all.flatMap(({ path }) =>
    places[path]?.length
      ? places[path].map((place) => findingOf(place, location))
      : [ok(`${path} is online`)],
  );
  for (const named of config?.roots ?? []) {
    const path = await roots.follow(named);
    if (roots.holding(path)) continue;
    const remedy = `make sure that it is there, and run: ${commandOf(location)} scan`;
    findings.push(
      (await disks.answers(path))
        ? warning(`${named} is in the config, but has never been scanned`, remedy)
        : findingOf({ path, cause: 'silent' }, location),
    );
  }
  return findings;
}

/** Throws if the store could not be written. It is not opened, as that would make its file or tables. */
async function requireUsable({ name, module, options }: PluginSpec, disks: Disks): Promise<void> {
  if (builtInStore({ name, module })?.hasCheck) {
    const { checkDatabase } = (await import(`../../../stores/${name}/check.js`)) as {
      checkDatabase: (options: PluginOptions, seconds: number) => Promise<void>;
    };
    return checkDatabase(options, PATIENCE_SECONDS);
  }
  const { file, folder } = options;
  const place = typeof file === 'string' ? dirname(file) : folder;
  if (module || typeof place !== 'string') return;
  if (!(await disks.answers(await disks.realPathOf(place))))
    throw new Error(`${place} does not answer`);
  const existing = nearestExisting(place);
  if (!statSync(existing).isDirectory()) throw new Error(`${existing} is no folder`);
  const refusal = whyUnwritable(existing);
  if (refusal) throw new Error(refusal);
}

export async function checkStore(
  spec: PluginSpec,
  disks: Disks,
  {
    host,
    db,
    daemon,
    metamine,
  }: { host: string; db?: IndexReader; daemon?: StatusAnswer; metamine: string },
): Promise<Finding[]> {
  const { ok, warning, failure } = verdictsOf('store');
  const label = storeLabelOf(spec);
  try {
    await requireUsable(spec, disks);
    const { error } = daemon?.stores.find(({ name }) => name === label) ?? {};
    if (error) throw new Error(error);
  } catch (error) {
    const remedy = 'bring its server or disk back, or correct the config; it then catches up';
    const finding = failure(error, remedy);
    return [{ ...finding, message: `${label}: ${finding.message}` }];
  }
  const lag = daemon ? 0 : (db?.lag(storeKeyOf(spec, host)) ?? 0);
  if (lag > 0)
    return [warning(`${label} is ${counted(lag, 'change')} behind`, `run: ${metamine} scan`)];
  return [ok(`${label} ${spec.module ? 'is not failing' : 'can be written'}`)];
}
