/** `set` and `unset` for any number of indexed files, as one edit. Only their ids are held at once. */
import type { WorkspaceParts } from '../../api/workspace-parts.js';
import type { Browser } from '../../browse/browser.js';
import { Editor } from '../../edit/editor.js';
import { indexEdits } from '../../edit/fields.js';
import { parseEdits } from '../../edit/request.js';
import type { Edits } from '../../edit/request.js';
import { faultAt } from '../../edit/result.js';
import type { EditResult } from '../../edit/result.js';
import { statusOf } from '../../fs/listing.js';
import { comparePaths } from '../../fs/paths.js';
import { realPathOf } from '../../fs/resolve-path.js';
import { asOneEdit } from '../../journal/writer.js';
import { MetamineError } from '../../model/errors.js';
import type { MinerContext } from '../../model/miner.js';
import type { EditAnswer, EditRequest } from '../messages.js';
import { EditTally } from './edit-tally.js';
import type { Running } from './protocol.js';

/** The index is brought up to date after so many files. */
const BATCH_SIZE = 200;

function editsOf({ set = [], unset = [] }: EditRequest, context: MinerContext): Edits {
  const setting = parseEdits(set, context);
  const removing = parseEdits(Object.fromEntries(unset.map((field) => [field, null])), context);
  const both = [...setting.keys()].find((field) => removing.has(field));
  if (both) throw new MetamineError('USAGE', `${both} is both set and unset`);
  if (setting.size + removing.size === 0)
    throw new MetamineError('USAGE', 'no field is named; give set or unset');
  return new Map([...setting, ...removing]);
}

async function idsOf(browser: Browser, request: EditRequest): Promise<number[]> {
  const { ids, query, except, expect } = request;
  const matches = query === undefined ? [...new Set(ids)] : Array.from(await browser.ids(query));
  const leftOut = new Set(except);
  const chosen = matches.filter((id) => !leftOut.has(id));
  if (expect === undefined || expect === chosen.length) return chosen;
  const message = `the edit was for ${expect} files, but now ${chosen.length} match; nothing was written`;
  throw new MetamineError('CONFLICT', message);
}

/** An edit takes a link for its target, and hands a folder's values down to all that it holds. */
function faultOfPath(path: string): MetamineError | undefined {
  try {
    if (realPathOf(path) === path && statusOf(path)?.isFile()) return undefined;
    return new MetamineError('NOT_FOUND', `${path}: it is gone, or is no longer a regular file`);
  } catch (error) {
    return faultAt(path, error);
  }
}

const failure = (path: string, error: MetamineError): EditResult => ({
  path,
  writes: [],
  notes: [],
  errors: [error],
});

/** The id of each file that can be edited, by its path. The others are added to the tally. */
async function filesOf(
  parts: WorkspaceParts,
  ids: number[],
  tally: EditTally,
): Promise<Map<string, number>> {
  const paths = await parts.index.read((db) => ids.map((id) => db.record(id)?.path));
  const files = new Map<string, number>();
  for (const [at, id] of ids.entries()) {
    const path = paths[at] ?? '';
    const fault = path
      ? faultOfPath(path)
      : new MetamineError('NOT_FOUND', `no file has the id ${id}`);
    if (fault) tally.add(failure(path, fault), id);
    else files.set(path, id);
  }
  return files;
}

export async function edit(
  parts: WorkspaceParts,
  browser: Browser,
  request: EditRequest,
  { signal, report }: Running,
): Promise<EditAnswer> {
  const { fields, limits } = await parts.config();
  const edits = editsOf(request, { fields, limits });
  const ids = await idsOf(browser, request);
  const tally = new EditTally(ids.length, report);
  const [inspector, scribes, writer] = await Promise.all([
    parts.inspector(),
    parts.scribes(),
    parts.writer(),
  ]);
  const options = { index: writer.index, dryRun: request.dryRun, signal };
  const isUnset = [...edits.values()].every((one) => one.kind === 'unset' && !one.blank);
  return asOneEdit(writer.index, isUnset ? 'unset' : 'set', options, async (journal) => {
    for (let at = 0; at < ids.length; at += BATCH_SIZE) {
      const files = await filesOf(parts, ids.slice(at, at + BATCH_SIZE), tally);
      const editor = new Editor(inspector, scribes, { fields, limits }, () => () => edits, {
        ...options,
        journal,
        onResult: (result) => tally.add(result, files.get(result.path)),
      });
      await editor
        .run([...files.keys()].sort(comparePaths))
        .finally(() => indexEdits(writer, editor.results, options));
    }
    return { edit: journal?.number, ...tally.answer };
  });
}
