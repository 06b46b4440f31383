import { status } from '../../api/status.js';
import { indexFolderOf } from '../../config/config.js';
import type { IndexOptions } from '../../config/config.js';
import { IndexReader } from '../../db/reader.js';
import { textProblemsOf } from '../../fulltext/status.js';
import type { Status } from '../../workspace/status.js';
import { describeAbsence } from '../absence.js';
import { addExamples, locationOf } from '../command.js';
import type { Define } from '../command.js';
import { commandOf } from '../invocation.js';
import { counted, grouped, printJson, printLines, sized } from '../terminal.js';

function describeDaemon(daemon: Status['daemon']): string {
  if (!daemon) return 'not running';
  const state = daemon.paused
    ? 'paused'
    : daemon.error
      ? 'failing'
      : daemon.busy
        ? 'working'
        : 'idle';
  const polled = daemon.polled > 0 ? `, ${counted(daemon.polled, 'folder')} polled` : '';
  return `${state} (process ${daemon.pid}), watcher ${daemon.watcher}${polled}, queue ${grouped(daemon.queue)}`;
}

function describeStranded(
  { files, example }: NonNullable<Status['strandedValues']>,
  location: IndexOptions,
): string {
  const remedy = `${commandOf(location)} forget FOLDER --moved-to NEW_FOLDER`;
  return `the kept values of ${counted(files, 'file')} have no file, as ${example}. If a folder has moved, run: ${remedy}`;
}

function describeText(text: Status['text'], location: IndexOptions): string {
  if (!text) return 'off';
  const { files, pending, failed, bytes, error, ocr } = text;
  const waiting = [
    pending > 0 && `${grouped(pending)} to be read`,
    ocr?.pending && `${grouped(ocr.pending)} waiting for OCR`,
  ];
  const facts = [
    `${counted(files, 'file')} (${sized(bytes)}), ${waiting.filter(Boolean).join(', ') || 'current'}`,
    failed > 0 &&
      `${grouped(failed)} missing or incomplete, listed by: ${commandOf(location)} status --text`,
    error && `failing: ${error}`,
    ocr?.error,
  ];
  return facts.filter(Boolean).join('; ');
}

async function listTextProblems(index: string, json?: boolean): Promise<void> {
  const db = await IndexReader.open(index);
  try {
    for (const { path, problems } of textProblemsOf(index, db)) {
      if (json) await printJson({ path: path.toWellFormed(), problems });
      else await printLines([`${path}: ${problems.join('; ')}`]);
    }
  } finally {
    await db.close();
  }
}

function describe(
  {
    index,
    format,
    host,
    bytes,
    records,
    failed,
    roots,
    strandedValues,
    stores,
    text,
    daemon,
  }: Status,
  location: IndexOptions,
): string[] {
  const absent = roots.flatMap(({ outOfReach = [] }) => outOfReach);
  // A folder that has never answered is no root yet.
  for (const path of daemon?.notAnswering ?? [])
    if (!absent.some((place) => place.path === path)) absent.push({ path, cause: 'silent' });
  const rows = [
    ['index', `${index} (${sized(bytes)}, format ${format})`],
    ['host', host],
    ['records', grouped(records)],
    ['failed', failed > 0 ? `${grouped(failed)}; list them with: metamine find has:errors` : '0'],
    ...roots.map(({ path, online, records: count, scanned }) => {
      const facts = [
        online ? '' : 'offline',
        counted(count, 'record'),
        scanned ? `scanned ${scanned}` : 'not yet scanned whole',
      ];
      return ['root', `${path}: ${facts.filter(Boolean).join(', ')}`];
    }),
    ...absent.map((place) => [
      place.cause === 'denied' ? 'note' : 'offline',
      describeAbsence(place, location),
    ]),
    ...(strandedValues ? [['kept', describeStranded(strandedValues, location)]] : []),
    ['text', describeText(text, location)],
    ...stores.map(({ name, lag, error }) => {
      return [
        'store',
        `${name}: ${lag > 0 ? `${counted(lag, 'change')} behind` : 'current'}${error ? `; failing: ${error}` : ''}`,
      ];
    }),
    ['daemon', describeDaemon(daemon)],
    ...(daemon?.error ? [['error', daemon.error]] : []),
  ];
  return rows.map(([name = '', value]) => `${name.padEnd(8)} ${value}`);
}

const define: Define = (command) => {
  command
    .option('--json', 'print the status as JSON')
    .option('--text', 'instead, list the files whose text is missing or incomplete, and why')
    .action(async ({ json, text }: { json?: boolean; text?: boolean }) => {
      if (text) return listTextProblems(indexFolderOf(locationOf(command)), json);
      const result = await status(locationOf(command));
      await (json ? printJson(result) : printLines(describe(result, locationOf(command))));
    });
  addExamples(command, 'metamine status', 'metamine status --json | jq .roots');
};

export default define;
