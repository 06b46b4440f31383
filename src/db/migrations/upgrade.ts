/** Brings an LMDB file to the newest format, in place and a batch at a time. See docs/upgrading.md. */
import { accessSync, closeSync, constants, openSync } from 'node:fs';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { tryLock } from '../../fs/lock.js';
import { MetamineError, reasonOf } from '../../model/errors.js';
import { withUpgradeProgress } from '../../model/upgrade-progress.js';
import type { ReportUpgrade } from '../../model/upgrade-progress.js';
import { damageOf } from '../lmdb/environment.js';
import type { Layout } from '../lmdb/environment.js';
import { lockFileOf } from '../lmdb/files.js';
import { isSound } from '../lmdb/health.js';
import { MigratingFile } from './migrating-file.js';
import type { Place } from './migrating-file.js';
import type { Migration } from './step.js';

/** A program that has run a query keeps the index open for five seconds more. */
const PATIENCE_MS = 8000;
const PAUSE_MS = 100;

/** Where to go on from, or nothing if the file is current. Throws if no migration fits it. */
function placeOf(db: MigratingFile, name: string, newest: number): Place | undefined {
  const { format } = db;
  if (format === newest) return undefined;
  const place = db.place ?? { format: Number(format), step: 0, done: 0 };
  if (Number.isInteger(place.format) && place.format >= 1 && place.format < newest) return place;
  throw new MetamineError(
    'FORMAT_VERSION',
    `${name} has format ${String(format)}, and this metamine reads format ${newest}; upgrade metamine`,
  );
}

function requireWritable(file: string, name: string, from: number): void {
  try {
    for (const path of [file, lockFileOf(file)]) accessSync(path, constants.W_OK);
  } catch (error) {
    throw new MetamineError(
      'READ_ONLY',
      `${name} has the older format ${from} and cannot be upgraded: ${reasonOf(error)}; ` +
        'run any metamine command on it as a user who may write it, or copy its folder and use the copy',
      { cause: error },
    );
  }
}

/** An older version looks at the format only as it opens the file, and would write on unawares. */
async function waitUntilAlone(
  db: MigratingFile,
  name: string,
  report: ReportUpgrade,
): Promise<void> {
  for (let waited = 0, user; (user = db.otherUser()); waited += PAUSE_MS) {
    if (waited >= PATIENCE_MS) {
      throw new MetamineError(
        'INDEX_BUSY',
        `${name} must be upgraded, but ${user} has it open, probably an older metamine; ` +
          'stop or restart that, and try again',
      );
    }
    if (waited > 0) report('waiting', `waiting for ${user} to close it`);
    await setTimeout(PAUSE_MS);
  }
}

async function migrate(
  db: MigratingFile,
  migration: Migration,
  from: Place,
  report: ReportUpgrade,
): Promise<void> {
  let place = from;
  for (const step of migration.slice(from.step)) {
    const [current, total] = [place.step, step.count(db.table)];
    report('working', step.activity, place.done, total);
    while (place.step === current) {
      // Signals and the daemon's socket get their turn.
      await setImmediate();
      let { done } = place;
      db.transact(() => {
        const start = place.start === undefined ? undefined : Buffer.from(place.start, 'hex');
        const { rows, next } = step.runBatch(db.table, start);
        done += rows;
        place = next
          ? { ...place, done, start: next.toString('hex') }
          : { format: place.format, step: current + 1, done: 0 };
        db.setPlace(place);
      });
      report('working', step.activity, done, total);
    }
  }
}

async function upgradeAlone(
  file: string,
  layout: Layout<string>,
  migrations: readonly Migration[],
  report: ReportUpgrade,
): Promise<void> {
  const name = `${layout.title} ${file}`;
  // A query has checked the file only for reading.
  if (!(await isSound(file, 'write'))) throw damageOf(file, layout);
  const db = new MigratingFile(file, false);
  try {
    const first = placeOf(db, name, layout.format);
    if (!first) return;
    // Nothing is written while an older daemon runs, so that its own commands keep working.
    await waitUntilAlone(db, name, report);
    db.transact(() => db.setPlace(first));
    // Whoever opened the file just before that commit has not seen it.
    await waitUntilAlone(db, name, report);
    // A reader cannot make the tables that are new in this format.
    db.transact(() => Object.values(layout.tables).forEach(db.table));
    let place = first;
    for (const migration of migrations.slice(first.format - 1)) {
      await migrate(db, migration, place, report);
      place = { format: place.format + 1, step: 0, done: 0 };
    }
    db.transact(() => db.setFinished(layout.format));
  } finally {
    await db.close();
  }
}

/** Does nothing to a file that is current. Of several processes one upgrades, and the others wait. */
export async function upgradeFile(
  file: string,
  layout: Layout<string>,
  migrations: readonly Migration[],
): Promise<void> {
  const [database, to] = [`${layout.title} ${file}`, layout.format];
  const glance = new MigratingFile(file, true);
  let from: number | undefined;
  try {
    from = placeOf(glance, database, to)?.format;
  } finally {
    await glance.close();
  }
  if (from === undefined) return;
  requireWritable(file, database, from);
  await withUpgradeProgress({ database, from, to }, async (report) => {
    report('waiting', '');
    const turn = openSync(file, 'r+');
    try {
      while (!tryLock(turn)) {
        report('waiting', 'waiting for another process, which is upgrading it');
        await setTimeout(PAUSE_MS);
      }
      await upgradeAlone(file, layout, migrations, report);
    } finally {
      closeSync(turn);
    }
  });
}
