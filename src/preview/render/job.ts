/** What the main thread asks of a worker, and what it gets. */

export const PICTURE_MIME = 'image/webp';

export interface PreviewJob {
  path: string;
  /** The file's size and time as the index has them. */
  fileSize: number;
  mtime: number;
  mime: string;
  /** The longer side, in pixels. */
  size: number;
  page: number;
  /** The digest of the content from which the cached picture was made. */
  cachedDigest?: string;
}

export type PreviewOutcome =
  | { kind: 'made'; digest: string; bytes: Uint8Array }
  /** The cached picture still shows it. */
  | { kind: 'unchanged' }
  /** Its content gives no picture. */
  | { kind: 'failed' }
  /** There is no picture, for a reason that is quick to find again and may pass. */
  | { kind: 'skipped' }
  /** The image library cannot be loaded. */
  | { kind: 'unavailable'; cause: string };
