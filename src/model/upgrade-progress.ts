/** Any call that opens a database may have to upgrade it, so progress is told to the whole process. */

/** How far the upgrade of a database to a newer format has come. */
export interface UpgradeProgress {
  /** Such as `the index /srv/index/index.mdb`. */
  database: string;
  from: number;
  to: number;
  /** The last report is `finished`, or `stopped` if the call that upgrades is about to throw. */
  state: 'waiting' | 'working' | 'finished' | 'stopped';
  /** What is being done or waited for, in words. Empty in the first report and the last. */
  activity: string;
  /** Rows of this activity. `total` may be an estimate, and is 0 where nothing is counted. */
  done: number;
  total: number;
}

const listeners = new Set<(progress: UpgradeProgress) => void>();

/**
 * Calls `listener` while this process upgrades a database, until the returned function is called.
 * A listener that throws stops the upgrade, which goes on from there at the next opening.
 */
export function onUpgrade(listener: (progress: UpgradeProgress) => void): () => void {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

export type ReportUpgrade = (
  state: 'waiting' | 'working',
  activity: string,
  done?: number,
  total?: number,
) => void;

/** Runs an upgrade, and tells the listeners what it reports and how it ends. */
export async function withUpgradeProgress(
  upgrade: Pick<UpgradeProgress, 'database' | 'from' | 'to'>,
  run: (report: ReportUpgrade) => Promise<void>,
): Promise<void> {
  const end = { ...upgrade, activity: '', done: 0, total: 0 };
  let state: UpgradeProgress['state'] = 'stopped';
  try {
    await run((state, activity, done = 0, total = 0) => {
      const progress = { ...upgrade, state, activity, done, total: total && Math.max(done, total) };
      for (const listener of listeners) listener(progress);
    });
    state = 'finished';
  } finally {
    for (const listener of listeners) {
      try {
        listener({ ...end, state });
      } catch {
        // There is nothing left to stop, and the upgrade's own error must come through.
      }
    }
  }
}

/** A listener for a log. It writes a line for each new activity, each tenth of one, and the end. */
export function upgradeLog(write: (line: string) => void): (progress: UpgradeProgress) => void {
  const lastLines = new Map<string, string>();
  return ({ database, from, to, state, activity, done, total }) => {
    const last = lastLines.get(database);
    if (state === 'finished' || state === 'stopped') {
      lastLines.delete(database);
      if (state === 'finished') write(`upgraded ${database} to format ${to}`);
      return;
    }
    if (last === undefined) write(`upgrading ${database} from format ${from} to ${to}`);
    const line = total > 0 ? `${activity}: ${Math.floor((10 * done) / total) * 10}%` : activity;
    lastLines.set(database, line);
    if (line && line !== last) write(line);
  };
}
