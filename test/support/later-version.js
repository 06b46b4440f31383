// The command of a later metamine, which has two more migrations for each kind of database.
// Points lie inside and between their batches: at number $STOP_AT it sends itself $STOP_WITH.
import { INDEX_MIGRATIONS, KEPT_MIGRATIONS } from '#built/src/db/migrations/list.js';
import { remakeTerms, rewriteRows } from '#built/src/db/migrations/steps.js';
import { onUpgrade } from '#built/src/model/upgrade-progress.js';
import { POSTGRES_MIGRATIONS } from '#built/stores/postgres/migrations/list.js';
import { remakeSearchColumns, runSql } from '#built/stores/postgres/migrations/steps.js';

const { STOP_AT, STOP_WITH = 'SIGKILL' } = process.env;
let points = 0;

function point(result) {
  if (++points !== Number(STOP_AT)) return result;
  // A signal that has a listener would arrive some batches later.
  if (!process.emit(STOP_WITH)) process.kill(process.pid, STOP_WITH);
  return result;
}

onUpgrade(({ state }) => state === 'working' && point());

const inLmdb = (step) => ({ ...step, runBatch: (...args) => point(step.runBatch(...args)) });
const inSql = (step) => ({ ...step, runBatch: (...args) => step.runBatch(...args).then(point) });

// Doing one of these twice to a row would show.
const replacing = (table, before, after) =>
  rewriteRows(`rewriting ${table}`, table, (value) =>
    Buffer.from(value.toString().replace(before, after)),
  );

INDEX_MIGRATIONS.push(
  [inLmdb(remakeTerms)],
  [replacing('records', '"title":"', '"title":"again '), remakeTerms].map(inLmdb),
);
KEPT_MIGRATIONS.push([inLmdb(replacing('entries', '"tags":[', '"tags":["again",'))], []);
POSTGRES_MIGRATIONS.push(
  [inSql(remakeSearchColumns)],
  [inSql(runSql('adding a column', 'alter table metamine.hosts add column later text'))],
);

await import('#built/src/cli/main.js');
