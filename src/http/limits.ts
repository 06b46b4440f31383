/** What one client may cost. docs/http-api.md states these. Times are milliseconds. */
export const LIMITS = {
  /** The URL and the headers together. */
  headerBytes: 32 * 2 ** 10,
  bodyBytes: 2 ** 20,
  queryLength: 4096,
  pageSize: 1000,
  facets: 32,
  connections: 512,
  eventStreams: 64,
  downloads: 64,
  /** The queries, or the edits, that wait for their turn. */
  waiting: 256,
  /** Of those that failed, how many files the answer to an edit lists; and of the others. */
  failedFiles: 10_000,
  otherFiles: 100,
  /** What a stream of events or of progress may have left unread. */
  backlogBytes: 2 ** 20,
  headersTime: 10_000,
  requestTime: 30_000,
  queryTime: 30_000,
  /** For a download of which nothing is read. */
  stallTime: 120_000,
} as const;
