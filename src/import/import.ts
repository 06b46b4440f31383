/** Applies an export that somebody has edited. Every cell is read before anything is written. */
import { readFile } from 'node:fs/promises';
import type { Config } from '../config/config.js';
import type { EditOptions } from '../edit/editor.js';
import type { FieldEditor } from '../edit/fields.js';
import type { Edit } from '../edit/request.js';
import { faultAt } from '../edit/result.js';
import type { EditResult } from '../edit/result.js';
import { folderOf, osPath } from '../fs/paths.js';
import { expandPath } from '../fs/resolve-path.js';
import { valueIn } from '../model/changes.js';
import { codeOf, MetamineError } from '../model/errors.js';
import { FIELD_TABLE } from '../model/field-table.js';
import { standardName, typeOf } from '../model/fields.js';
import type { FieldTypes } from '../model/fields.js';
import type { FileRecord } from '../model/record.js';
import { nearest } from '../text/nearest.js';
import type { Inspector } from '../workspace/inspector.js';
import { unlessNoIndex } from '../workspace/open-index.js';
import type { OpenIndex } from '../workspace/open-index.js';
import { CellReader } from './cell-edits.js';
import type { Comparison } from './cell-edits.js';
import { readTable } from './read-table.js';
import { recordOfRow } from './row-files.js';
import type { Row, Table } from './table.js';

export interface ImportOptions extends EditOptions {
  /** An empty cell removes its field. Without this it changes nothing. */
  clearEmpty?: boolean;
}

export interface ImportResult {
  /** How many rows name a file. */
  rows: number;
  /** One for each file with a cell that differs, and for each row whose file was not found. */
  results: EditResult[];
  /** How many cells differ only as a spreadsheet respells or rounds them. They are no edits. */
  respelled: number;
  /** How many empty cells left a value in place. */
  empty: number;
  /** What is worth knowing, such as a column that is no declared field. */
  notes: string[];
}

export interface ImportParts {
  config: Config;
  index: OpenIndex;
  inspector: Inspector;
  editor: FieldEditor;
}

type Difference = Comparison & { path: string; place: string; isEmpty: boolean };

const MOST_FAULTS_SHOWN = 20;

const BY_LABEL = new Map(
  Object.entries(FIELD_TABLE).map(([field, { label }]) => [label.toLowerCase(), field]),
);

function fieldOf(title: string, { fields }: FileRecord, types: FieldTypes): string {
  const key = title.replace(/^fields\./i, '');
  if (Object.hasOwn(fields, key)) return key;
  const name = standardName(key, types);
  return typeOf(name, types) ? name : (BY_LABEL.get(name) ?? name.replace(/\s+/g, '_'));
}

class Import {
  readonly result: ImportResult = { rows: 0, results: [], respelled: 0, empty: 0, notes: [] };
  readonly faults: string[] = [];
  readonly #differences: Difference[] = [];
  readonly #config: Config;
  readonly #reader: CellReader;
  readonly #clearsEmpty: boolean;

  constructor(config: Config, table: Table, clearsEmpty = false) {
    this.#config = config;
    this.#reader = new CellReader(config, table);
    this.#clearsEmpty = clearsEmpty;
  }

  compare(row: Row, record: FileRecord): void {
    for (const { title, place, value: given } of row.cells) {
      const field = fieldOf(title, record, this.#config.fields);
      const comparison = { field, given, old: valueIn(record.fields, field) };
      const verdict = this.#reader.judge(comparison);
      const isEmpty = verdict === 'empty';
      if (verdict === 'differs' || (isEmpty && this.#clearsEmpty))
        this.#differences.push({ ...comparison, path: record.path, place, isEmpty });
      else if (verdict !== 'same') this.result[verdict]++;
    }
  }

  #noteUndeclared({ field, old }: Difference): void {
    const { fields } = this.#config;
    if (typeOf(field, fields) || old !== undefined) return;
    const meant = nearest(field, Object.keys(fields));
    const note = `${field} is not a declared field${meant ? `; did you mean ${meant}?` : ''}`;
    if (!this.result.notes.includes(note)) this.result.notes.push(note);
  }

  /** The edits by path. A cell that gives none is added to `faults`. */
  edits(): Map<string, Map<string, Edit>> {
    const edits = new Map<string, Map<string, Edit>>();
    const places = new Map<Edit, string>();
    for (const difference of this.#differences) {
      const { path, field, place, isEmpty } = difference;
      try {
        const edit: Edit | undefined = isEmpty
          ? { kind: 'unset', blank: false }
          : this.#reader.editOf(difference);
        if (!edit) continue;
        const ofFile = edits.get(path) ?? new Map<string, Edit>();
        const earlier = ofFile.get(field);
        if (earlier && JSON.stringify(earlier) !== JSON.stringify(edit))
          this.faults.push(`${place}: ${places.get(earlier)} gives this file another value`);
        places.set(edit, place);
        edits.set(path, ofFile.set(field, edit));
        this.#noteUndeclared(difference);
      } catch (error) {
        if (!(error instanceof MetamineError)) throw error;
        this.faults.push(`${place}: ${error.message}`);
      }
    }
    return edits;
  }
}

function refuseAll(file: string, faults: string[]): never {
  const more = faults.length - MOST_FAULTS_SHOWN;
  const lines = faults.slice(0, MOST_FAULTS_SHOWN).map((fault) => `${file}: ${fault}`);
  const end = `${more > 0 ? `and ${more} more; ` : ''}nothing was written`;
  throw new MetamineError('BAD_INPUT', [...lines, end].join('\n'));
}

export async function importRecords(
  { config, index, inspector, editor }: ImportParts,
  source: string | Buffer,
  options: ImportOptions,
): Promise<ImportResult> {
  const name = typeof source === 'string' ? source : 'the input';
  const fail = (error: unknown): Promise<never> => Promise.reject(faultAt(name, error));
  const bytes =
    typeof source === 'string' ? await readFile(osPath(expandPath(source))).catch(fail) : source;
  const table = await readTable(name, bytes, config).catch(fail);
  const job = new Import(config, table, options.clearEmpty);
  const { result } = job;
  const db = await index.reader().catch(unlessNoIndex);
  try {
    const sources = { db, inspector, host: config.host, folder: folderOf(expandPath(name)) };
    for (const row of table.rows) {
      options.signal?.throwIfAborted();
      const { path = '', id } = row.facts;
      if (!path && !id) {
        job.faults.push(`${row.place}: it names no file; give it a path, or remove it`);
        continue;
      }
      result.rows++;
      const record = await recordOfRow(row, sources).catch((error: unknown) => {
        const errors = [faultAt(`${name}: ${row.place}${path && `: ${path}`}`, error)];
        result.results.push({ path, writes: [], notes: [], errors });
      });
      if (record) job.compare(row, record);
    }
  } catch (error) {
    throw codeOf(error) === 'BAD_INPUT' ? faultAt(name, error) : error;
  } finally {
    await db?.close();
  }
  const edits = job.edits();
  if (job.faults.length > 0) refuseAll(name, job.faults);
  for (const notFound of result.results) await options.onResult?.(notFound);
  const requests = new Map([...edits].map(([path, ofFile]) => [path, () => ofFile]));
  result.results = result.results.concat(await editor.edit('import', requests, options));
  return result;
}
