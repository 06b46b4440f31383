import { MetamineError } from '../../src/model/errors.js';
import type { Limits } from '../../src/model/limits.js';
import type { MinerResult } from '../../src/model/miner.js';
import type { FieldMap } from '../../src/model/values.js';
import { untilNul } from '../lib/binary/bytes.js';
import { pickForMusic, pickWithoutJunk } from '../lib/junk.js';
import { LegacyText } from '../lib/legacy-text.js';
import type { ReadingContext } from '../lib/legacy-text.js';
import { orientationOf } from '../lib/orientation.js';
import { mostLocal } from './date.js';
import { Tags } from './tags/tag-set.js';
import type { Value } from './tags/tag-set.js';

export type { Tags };

/** A file with none of these is a recording, not a release. */
const MUSIC_FIELDS = ['creator', 'album', 'track', 'genre'];

/** What the headers of the streams say. */
interface Stream {
  container?: string;
  duration?: number;
  width?: number;
  height?: number;
  rotation?: number;
  videoCodec?: string;
  audioCodec?: string;
  sampleRate?: number;
  channels?: number;
}

/** All that has been read of one file. It outlives a fault, so a damaged file gives what it can. */
export class Findings {
  readonly limits: Readonly<Limits>;
  readonly stream: Stream = {};
  /** When the container was written: the date of a video or a voice memo that has no other. */
  created: string | undefined;
  xmp: Buffer | undefined;
  exif: Buffer | undefined;
  /** What the XMP packet and the EXIF block say. They rank below all tags. */
  readonly described: MinerResult[] = [];
  readonly legacy: LegacyText;
  readonly #tags: Tags[] = [];
  readonly #errors = new Set<string>();

  constructor(context: ReadingContext) {
    this.limits = context.limits;
    this.legacy = new LegacyText(context);
  }

  /** Starts a set of tags, which ranks below those started before. */
  tags(map: FieldMap): Tags {
    const tags = new Tags(map);
    this.#tags.push(tags);
    return tags;
  }

  /** Adds texts that end at a NUL, and whose bytes name no encoding. */
  addLegacy(tags: Tags, texts: readonly (readonly [key: string, text: Buffer | string])[]): void {
    const decode = this.legacy.decoderFor(() =>
      texts.flatMap(([, text]) => (typeof text === 'string' ? [] : untilNul(text))),
    );
    for (const [key, text] of texts)
      tags.add(key, typeof text === 'string' ? text : decode(untilNul(text), key));
  }

  report(cause: string): void {
    this.#errors.add(cause);
  }

  truncated(part: string): void {
    this.report(`truncated file: it ends inside its ${part}`);
  }

  /** Runs a reader whose fault must not cost the other parts of the file. */
  attempt(part: string, read: () => void): void {
    try {
      read();
    } catch (error) {
      if (error instanceof MetamineError) this.report(error.message);
      else if (error instanceof RangeError) this.report(`damaged ${part}: a part is cut short`);
      else throw error;
    }
  }

  result(): MinerResult {
    const fields: Record<string, unknown> = {};
    const raw = Object.create(null) as Record<string, unknown>;
    // Only cameras write filler; a song may well be called "Default".
    const pick = this.stream.width ? pickWithoutJunk : pickForMusic;
    const dates = this.#tags.map((tags) => tags.fill(fields, raw, pick));
    const { stream } = this;
    for (const described of this.described) {
      for (const field in described.fields) fields[field] ??= described.fields[field];
      for (const key in described.raw) raw[key] ??= described.raw[key];
      dates.push(described.fields?.date);
    }
    stream.duration &&= Math.round(stream.duration * 1000) / 1000;
    for (const [key, value] of Object.entries(stream) as [string, Value | undefined][]) {
      if (!value || (typeof value === 'number' && !(value > 0 && value < Infinity))) continue;
      raw[key] ??= value;
      if (key === 'duration' || key === 'width' || key === 'height') fields[key] = value;
    }
    if (this.created) {
      raw.created ??= this.created;
      const isMemo = stream.container === 'MP4' && !MUSIC_FIELDS.some((field) => fields[field]);
      if (stream.width || isMemo) dates.push(this.created);
    }
    const date = mostLocal(dates, raw['com.samsung.android.utc_offset']);
    if (date) fields.date = date;
    const orientation = orientationOf(stream, (stream.rotation ?? 0) % 180 === 90);
    if (orientation) fields.orientation = orientation;
    return { fields, raw, errors: [...this.#errors, ...this.legacy.faultsIn(fields)] };
  }
}
