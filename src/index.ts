/** The public API of metamine. docs/api-report.md is generated from it. */

// Many calls on one index
export { openWorkspace } from './api/workspace.js';
export type { Workspace } from './api/workspace.js';

// Indexing
export { forget } from './api/forget.js';
export type { ForgetOptions } from './workspace/forget.js';
export { scan } from './api/scan.js';
export type { ScanOptions } from './workspace/scan.js';
export { status } from './api/status.js';
export type { RootStatus, Status } from './workspace/status.js';
export type { WriterOptions } from './workspace/writer.js';
export type { ForgetResult, ScanProgress, ScanResult, TextResult } from './indexer/jobs.js';

// The daemon
export { pause, resume, sync } from './api/control.js';
export { watch } from './api/watch.js';
export type { IndexChange } from './crawl/commit.js';
export type { Watch, WatchOptions } from './daemon/daemon.js';
export type { Logger } from './daemon/logger.js';

// Single files
export { readAttribute } from '../miners/attribute/read.js';
export type { ReadAttributeOptions } from '../miners/attribute/read.js';
export { explain } from './api/explain.js';
export type { Explanation, FieldCandidate, FieldExplanation } from './workspace/explain.js';
export type { ShowOptions } from './workspace/inspector.js';
export { readText } from './api/read-text.js';
export type { ReadTextOptions } from './workspace/file-text.js';
export type { TextSection } from './model/document-text.js';
export type { TextExplanation, TextStatus } from './fulltext/states.js';
export { show } from './api/show.js';

// Queries
export { duplicates } from './api/duplicates.js';
export type { DuplicateGroup, DuplicatesOptions } from './workspace/duplicates.js';
export { exportRecords } from './api/export.js';
export type { ExportFormat, ExportOptions } from './workspace/export.js';
export { count, find } from './api/find.js';
export type { FindOptions } from './workspace/queries.js';
export { search } from './api/search.js';
export type { SearchOptions } from './workspace/hits.js';
export type { SearchHit } from './model/search-hit.js';
export type { QueryOptions } from './workspace/search.js';
export { values } from './api/values.js';
export type { ValuesOptions } from './workspace/queries.js';
export type { ValueCount } from './query/source.js';
export type { QueryText } from './query/parse/parse.js';

// Edits
export { writeAttribute } from './api/attribute.js';
export type { CompanionMove } from './edit/companion-moves.js';
export type { EditOptions } from './edit/editor.js';
export { replaceFields, setFields, unsetFields } from './api/fields.js';
export { importRecords } from './api/import.js';
export type { ImportOptions, ImportResult } from './import/import.js';
export { listFolder, md5 } from './api/listing.js';
export type { FolderListing } from './api/listing.js';
export { move, rename } from './api/move.js';
export type { MoveOptions } from './edit/move.js';
export type { MoveResult } from './edit/mover.js';
export type { Assignments } from './edit/request.js';
export type { TagChange } from './model/scribe.js';
export type { EditResult, FieldWrite } from './edit/result.js';
export { deleteSidecar, readSidecar, writeSidecar } from './api/sidecar.js';
export { writableFields } from './api/writable-fields.js';
export type { WritableFields } from './edit/writable-fields.js';

// Stores
export { openStore } from './api/store.js';
export type { FileStoreOptions } from './api/store.js';
export type { FileStore } from './indexer/file-store.js';

// History and undo
export { history, undo } from './api/history.js';
export type { EditCommand, ValueChange } from './journal/format.js';
export type { HistoryEntry, HistoryFile, HistoryOptions } from './undo/history.js';
export type { UndoOptions, UndoResult } from './undo/undo.js';

// File objects and kept values
export { openCatalog } from './api/catalog.js';
export type { Catalog } from './catalog/catalog.js';
export { dumpKeptValues, restoreKeptValues } from './api/catalog.js';
export type { CatalogFile, FieldInput } from './catalog/file.js';
export type { TransactionOrigin } from './catalog/nesting-level.js';
export type { FileOptions } from './catalog/names.js';
export type { CatalogOptions } from './catalog/open-backend.js';
export type { Transaction, TransactionOptions } from './catalog/scope.js';

// What all of them share
export type { IndexOptions } from './config/config.js';
export { MetamineError } from './model/errors.js';
export type { ErrorCode } from './model/errors.js';
export { onUpgrade } from './model/upgrade-progress.js';
export type { UpgradeProgress } from './model/upgrade-progress.js';
export type { Fields, FieldType, FieldValue } from './model/fields.js';
export type { FileRecord, Raw, RawValue } from './model/record.js';
