/** What crosses between the main thread and the workers that read text. */
import type { MessagePort } from 'node:worker_threads';
import type { Fingerprint } from '../../fs/fingerprint.js';
import type { TextLimits, TextSection } from '../../model/document-text.js';
import type { StoredSection } from '../cache/stored-section.js';
import type { ExtractOptions } from './extract.js';

/** How the config has one file's scans read. */
export interface OcrUse {
  /** As tesseract takes them. */
  languages: string;
  readsPictures: boolean;
  /** Seconds for one page. */
  timeout: number;
}

/** What only OCR can read in a file and its members. */
export interface ScanCounts {
  pages: number;
  pictures: number;
}

/** A worker sends it and waits for the answer. */
export interface ScannedPage {
  /** A PGM file. */
  image: Uint8Array;
  hash: string;
  dpi?: number;
}

export type Recognized = { text: string } | { problem: string };

export interface TextJob {
  path: string;
  mime: string;
  fingerprint: Fingerprint;
  ocr?: OcrUse;
}

export interface Unread {
  kind: 'unread';
  reason: string;
  /** Whether the file is there, and may not be read. Otherwise its record is out of date, or its disk away. */
  isRefused?: boolean;
}

export type Hashed =
  /** With the fingerprint that the file had when it was opened. */
  | { kind: 'hashed'; hash: string; fingerprint: Fingerprint }
  /** No reader takes it. */
  | { kind: 'textless' }
  | Unread;

export type TextCost = Omit<TextLimits, 'depth' | 'timeout'>;

export interface Read {
  kind: 'read';
  problems: string[];
  /** Whether another try may give more. */
  mayPass: boolean;
  /** Whether the file had the job's fingerprint to the end. */
  isSteady: boolean;
  usesEncoding: boolean;
  cost: TextCost;
  scans?: ScanCounts;
}

/** A file's sections come in order, then its end, and then those of the batch's next file. */
export type TextEvent<Section = StoredSection | TextSection> = { section: Section } | Read | Unread;

export interface TextMessage<Section = StoredSection | TextSection> {
  events: TextEvent<Section>[];
  /** About how many bytes they hold. The receiver takes this from `untaken` once it is rid of them. */
  bytes: number;
}

export interface TextRequest {
  jobs: TextJob[];
  options: Omit<ExtractOptions, 'onSpend' | 'recognizer'>;
  /** Whether the jobs' scans are drawn and sent through the port. */
  draws?: boolean;
  /** Whether the sections are wanted as the cache stores them, or as they are. */
  form: 'stored' | 'plain';
  port: MessagePort;
  /** One shared cell, with the bytes that are on their way. The worker waits while those are many. */
  untaken: Int32Array;
}
