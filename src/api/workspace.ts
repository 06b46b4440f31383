import type { Catalog } from '../catalog/catalog.js';
import type { CatalogOptions } from '../catalog/open-backend.js';
import type { IndexOptions } from '../config/config.js';
import type { EditOptions } from '../edit/editor.js';
import type { Files } from '../edit/fields.js';
import type { MoveOptions } from '../edit/move.js';
import type { MoveResult } from '../edit/mover.js';
import type { Assignments } from '../edit/request.js';
import type { EditResult } from '../edit/result.js';
import type { WritableFields } from '../edit/writable-fields.js';
import type { ImportOptions, ImportResult } from '../import/import.js';
import type { ForgetResult, ScanResult } from '../indexer/jobs.js';
import type { TextSection } from '../model/document-text.js';
import { MetamineError } from '../model/errors.js';
import type { Fields } from '../model/fields.js';
import type { FileRecord, Raw } from '../model/record.js';
import type { SearchHit } from '../model/search-hit.js';
import type { QueryText } from '../query/parse/parse.js';
import type { ValueCount } from '../query/source.js';
import type { HistoryEntry, HistoryOptions } from '../undo/history.js';
import type { UndoOptions, UndoResult } from '../undo/undo.js';
import type { DuplicateGroup, DuplicatesOptions } from '../workspace/duplicates.js';
import type { Explanation } from '../workspace/explain.js';
import type { ExportFormat, ExportOptions } from '../workspace/export.js';
import type { ReadTextOptions } from '../workspace/file-text.js';
import type { ForgetOptions } from '../workspace/forget.js';
import type { SearchOptions } from '../workspace/hits.js';
import type { ShowOptions } from '../workspace/inspector.js';
import type { FindOptions, ValuesOptions } from '../workspace/queries.js';
import type { ScanOptions } from '../workspace/scan.js';
import type { QueryOptions } from '../workspace/search.js';
import type { Status } from '../workspace/status.js';
import type { WriterOptions } from '../workspace/writer.js';
import { WorkspaceParts } from './workspace-parts.js';

/** A function's options without the index and the config, which are the workspace's. */
type CallOptions<Options> = Omit<Options, keyof IndexOptions>;

/**
 * One index and one config, for many calls, also concurrent ones. Each method does what the function
 * of its name does, and what it opens stays open for the next.
 */
export class Workspace {
  readonly #parts: WorkspaceParts;
  readonly #calls = new Set<Promise<unknown>>();
  #closing: Promise<void> | undefined;

  /** @internal */
  constructor(parts: WorkspaceParts) {
    this.#parts = parts;
  }

  #requireOpen(): void {
    if (this.#closing) throw new MetamineError('USAGE', 'the workspace is closed');
  }

  async #call<Result>(work: () => Promise<Result>): Promise<Result> {
    this.#requireOpen();
    const call = work();
    this.#calls.add(call);
    return call.finally(() => this.#calls.delete(call));
  }

  async *find(
    query: QueryText = '',
    options: CallOptions<FindOptions> = {},
  ): AsyncGenerator<FileRecord> {
    this.#requireOpen();
    yield* (await this.#parts.queries()).find(query, options);
  }

  async *search(
    query: QueryText,
    options: CallOptions<SearchOptions> = {},
  ): AsyncGenerator<SearchHit> {
    this.#requireOpen();
    const { search } = await import('../workspace/hits.js');
    yield* search(await this.#parts.queries(), query, options);
  }

  count(query: QueryText = '', options: CallOptions<QueryOptions> = {}): Promise<number> {
    return this.#call(async () => (await this.#parts.queries()).count(query, options));
  }

  values(
    field: string,
    query: QueryText = '',
    options: CallOptions<ValuesOptions> = {},
  ): Promise<ValueCount[]> {
    return this.#call(async () => (await this.#parts.queries()).values(field, query, options));
  }

  async *duplicates(
    query: QueryText = '',
    options: CallOptions<DuplicatesOptions> = {},
  ): AsyncGenerator<DuplicateGroup> {
    this.#requireOpen();
    const { duplicates } = await import('../workspace/duplicates.js');
    yield* duplicates(await this.#parts.queries(), query, options);
  }

  async *exportRecords(
    format: ExportFormat,
    options: CallOptions<ExportOptions> = {},
  ): AsyncGenerator<string> {
    this.#requireOpen();
    const { exportRecords } = await import('../workspace/export.js');
    yield* exportRecords(await this.#parts.queries(), format, options);
  }

  show(file: string, options: CallOptions<ShowOptions> = {}): Promise<FileRecord> {
    return this.#call(async () => {
      const { record } = await (await this.#parts.inspector(options.top)).inspect(file);
      return { ...record, id: (await this.#parts.index.idOf(record.path)) ?? 0 };
    });
  }

  async *readText(
    file: string,
    options: CallOptions<ReadTextOptions> = {},
  ): AsyncGenerator<TextSection> {
    this.#requireOpen();
    const { readText } = await import('../workspace/file-text.js');
    const { record } = await (await this.#parts.inspector()).inspect(file);
    const { index, config, pool } = this.#parts;
    yield* readText({ index, config: await config(), pool: await pool() }, record, options);
  }

  explain(file: string, options: CallOptions<ShowOptions> = {}): Promise<Explanation> {
    return this.#call(async () => {
      const { explain } = await import('../workspace/explain.js');
      const inspector = await this.#parts.inspector(options.top);
      return explain(inspector, this.#parts.index, await this.#parts.config(), file);
    });
  }

  status(): Promise<Status> {
    return this.#call(async () => {
      const { status } = await import('../workspace/status.js');
      return status(this.#parts.index, await this.#parts.config());
    });
  }

  scan(
    folders: string | readonly string[] = [],
    options: CallOptions<ScanOptions> = {},
  ): Promise<ScanResult> {
    return this.#call(async () => {
      const { scan } = await import('../workspace/scan.js');
      return scan(await this.#parts.writer(), folders, options);
    });
  }

  forget(folder: string, options: CallOptions<ForgetOptions> = {}): Promise<ForgetResult> {
    return this.#call(async () => {
      const { forget } = await import('../workspace/forget.js');
      // With no index there is nothing to forget, and none is made.
      await this.#parts.index.read(() => undefined);
      const { roots } = await this.#parts.config();
      return forget(await this.#parts.writer(), roots, folder, options);
    });
  }

  setFields(
    files: Files,
    assignments: Assignments,
    options: CallOptions<EditOptions> = {},
  ): Promise<EditResult[]> {
    return this.#call(async () =>
      (await this.#parts.fieldEditor()).set(files, assignments, options),
    );
  }

  unsetFields(
    files: Files,
    fields: string | readonly string[],
    options: CallOptions<EditOptions> = {},
  ): Promise<EditResult[]> {
    return this.#call(async () => (await this.#parts.fieldEditor()).unset(files, fields, options));
  }

  replaceFields(
    files: Files,
    fields: Readonly<Fields>,
    options: CallOptions<EditOptions> = {},
  ): Promise<EditResult[]> {
    return this.#call(async () =>
      (await this.#parts.fieldEditor()).replace(files, fields, options),
    );
  }

  writableFields(file: string, options: CallOptions<ShowOptions> = {}): Promise<WritableFields[]> {
    return this.#call(async () => {
      const { writableFields } = await import('../edit/writable-fields.js');
      const [scribes, config] = [await this.#parts.scribes(), await this.#parts.config()];
      return writableFields(file, scribes, await this.#parts.inspector(options.top), config);
    });
  }

  move(
    sources: string | readonly string[],
    destination: string,
    options: CallOptions<MoveOptions> = {},
  ): Promise<MoveResult[]> {
    return this.#call(async () => {
      const { move } = await import('../edit/move.js');
      const minerSet = await this.#parts.minerSet();
      return move(await this.#parts.writer(), minerSet, sources, destination, options);
    });
  }

  rename(file: string, name: string, options: CallOptions<MoveOptions> = {}): Promise<string> {
    return this.#call(async () => {
      const { rename } = await import('../edit/move.js');
      return rename(await this.#parts.writer(), await this.#parts.minerSet(), file, name, options);
    });
  }

  importRecords(
    source: string | Buffer,
    options: CallOptions<ImportOptions> = {},
  ): Promise<ImportResult> {
    return this.#call(async () => {
      const { importRecords } = await import('../import/import.js');
      return importRecords(await this.#parts.forImport(options.top), source, options);
    });
  }

  async *history(options: CallOptions<HistoryOptions> = {}): AsyncGenerator<HistoryEntry> {
    this.#requireOpen();
    const { history } = await import('../undo/history.js');
    yield* history(this.#parts.index.folder, options);
  }

  undo(number?: number, options: CallOptions<UndoOptions> = {}): Promise<UndoResult> {
    return this.#call(async () => {
      const { undo } = await import('../undo/undo.js');
      return undo(await this.#parts.forUndo(), number, options);
    });
  }

  readSidecar(file: string): Promise<Raw | undefined> {
    return this.#call(async () => {
      const { readSidecar } = await import('../edit/sidecar.js');
      return readSidecar(await this.#parts.config(), file);
    });
  }

  writeSidecar(
    file: string,
    keys: Readonly<Raw>,
    options: CallOptions<WriterOptions> = {},
  ): Promise<void> {
    return this.#call(async () => {
      const { writeSidecar } = await import('../edit/sidecar.js');
      return writeSidecar(
        await this.#parts.writer(),
        await this.#parts.config(),
        file,
        keys,
        options,
      );
    });
  }

  deleteSidecar(file: string, options: CallOptions<WriterOptions> = {}): Promise<void> {
    return this.#call(async () => {
      const { deleteSidecar } = await import('../edit/sidecar.js');
      return deleteSidecar(await this.#parts.writer(), await this.#parts.config(), file, options);
    });
  }

  writeAttribute(
    path: string,
    name: string,
    lines: string | readonly string[],
    options: CallOptions<WriterOptions> = {},
  ): Promise<string> {
    return this.#call(async () => {
      const { writeAttribute } = await import('../edit/attribute.js');
      return writeAttribute(await this.#parts.writer(), path, name, lines, options);
    });
  }

  openCatalog(options: CallOptions<CatalogOptions> = {}): Promise<Catalog> {
    return this.#call(async () => {
      const { catalogOn } = await import('../catalog/catalog.js');
      const config = await this.#parts.config();
      return catalogOn(await this.#parts.backend(options), config);
    });
  }

  async *dumpKeptValues(options: CallOptions<CatalogOptions> = {}): AsyncGenerator<string> {
    this.#requireOpen();
    const { dumpKeptValues } = await import('../catalog/dump.js');
    const { host } = await this.#parts.config();
    const ownHost = options.url === undefined ? host : undefined;
    yield* dumpKeptValues(await this.#parts.backend(options), ownHost);
  }

  restoreKeptValues(json: string, options: CallOptions<CatalogOptions> = {}): Promise<number> {
    return this.#call(async () => {
      const { restoreKeptValues } = await import('../catalog/dump.js');
      return restoreKeptValues(
        () => this.#parts.backend(options),
        await this.#parts.config(),
        json,
      );
    });
  }

  /** Waits for the calls under way, and refuses new ones. An iteration that has begun can still be finished. */
  close(): Promise<void> {
    return (this.#closing ??= Promise.allSettled(this.#calls).then(() => this.#parts.close()));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}

/** Reads the config. All else is opened when a call first needs it, and the index need not exist yet. */
export async function openWorkspace(options: IndexOptions = {}): Promise<Workspace> {
  const parts = new WorkspaceParts(options);
  await parts.config();
  return new Workspace(parts);
}
