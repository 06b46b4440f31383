/** The JSON that the server and the web page exchange, besides that of src/browse/answers.ts. */
import type { TextSection } from '../model/document-text.js';
import type { FieldChanges } from '../model/scribe.js';

/** The body of every answer with a status of 400 or more. */
export interface Fault {
  code: string;
  message: string;
  /** Where a query is wrong, as the arguments of `slice`. */
  span?: [start: number, end: number];
}

/** `POST /api/session`. */
export interface Session {
  /** Works as the token does, also after a restart. */
  key: string;
  /** Goes into the URL, where the cookie stands in for a header. */
  urlKey: string;
}

/** `GET /api/status`, and the `status` event. */
export interface ServerStatus {
  version: string;
  readOnly: boolean;
  /** Whether it searches a PostgreSQL database. Files of other hosts have no content or thumbnail. */
  remote: boolean;
  roots: { path: string; online: boolean }[];
  records: number;
  /** The records that have errors. */
  failed: number;
  /** Whether files are being listed or mined now. */
  scanning: boolean;
  /** Absent if text is off. */
  text?: { pending: number };
  /** The fields that an edit may set, and their types. */
  fields: Record<string, string>;
  /** Street tiles, if the config names them. */
  tiles?: { url: string; attribution?: string };
}

/** The `change` event of `GET /api/events`. */
export interface ChangeEvent {
  /** The ids of new and changed files. */
  changed: number[];
  /** The paths that are gone. */
  removed: string[];
  /** More has changed than is listed, so every view must be asked for again. */
  more: boolean;
}

/** `GET /api/files/ID/text?q=&page=&part=&cursor=`: a part of the text, by default from the first match. */
export interface TextPage {
  sections: (TextSection & { marks: [start: number, end: number][] })[];
  cursor?: string;
  previous?: string;
}

/** `POST /api/edits`. It names `ids` or a `query`. */
export interface EditRequest {
  ids?: number[];
  query?: string;
  /** The ids to leave out. */
  except?: number[];
  /** The number of files that the user saw. Any other number is refused with 409. */
  expect?: number;
  set?: string[];
  unset?: string[];
  /** Writes nothing, and tells what it would. */
  dryRun?: boolean;
}

/** `POST /api/undo`. */
export interface UndoRequest {
  /** By default the last that is not undone. */
  edit?: number;
  dryRun?: boolean;
}

export interface FileOutcome {
  id?: number;
  path: string;
  writes: { scribe: string; changes: FieldChanges; paths: string[] }[];
  old?: FieldChanges;
  notes: string[];
  errors: Fault[];
}

/** The answer to `POST /api/edits` and to `POST /api/undo`. */
export interface EditAnswer {
  /** Its number in the history. Absent if nothing was written. */
  edit?: number;
  total: number;
  changed: number;
  failed: number;
  /** How many files each scribe wrote for. */
  scribes: Record<string, number>;
  /** The files that failed, and the first of the others, as far as `LIMITS` allows. */
  files: FileOutcome[];
}

/** With `Accept: application/x-ndjson`, those two answer with lines like these as they work. */
export type EditLine =
  | { progress: { done: number; total: number }; file: FileOutcome }
  | { answer: EditAnswer }
  | { fault: Fault };
