import type { CompanionRules } from './companion-rules.js';
import type { TextSink } from './document-text.js';
import type { FieldTypes } from './fields.js';
import type { Limits } from './limits.js';

/** The priorities of the built-in sources. For a field, the highest wins. */
export const Priority = {
  index: 100,
  sidecar: 80,
  attribute: 70,
  xattr: 60,
  embedded: 50,
  inherited: 20,
  hash: 10,
} as const;

/** A file that describes another: a sidecar or an attribute file. */
export interface Companion {
  readonly name: string;
  readonly path: string;
  /** Whether it describes a folder that holds the file, not the file itself. */
  readonly inherited: boolean;
  /** Its whole content. Throws if that is longer than `limit` bytes. */
  read(limit: number): Buffer;
}

/** The file that a miner is given. It is opened on first use, once for all miners. */
export interface MinedFile {
  readonly path: string;
  readonly name: string;
  /** In lower case, without the dot. */
  readonly extension: string;
  readonly size: number;
  /** From the content, then from the extension. */
  readonly mime: string;
  /** The first 64 KB. It is reused for the next file, so keep no part of it. */
  readonly head: Buffer;
  /** The open descriptor. metamine closes it. */
  readonly fd: number;
  /** The companions that this miner claimed. Inherited ones come last, the nearest of each name. */
  readonly companions: readonly Companion[];
  /** A range of the file, shorter where the file ends. Throws past the `block` limit. */
  read(offset: number, length: number): Buffer;
}

export interface MinerResult {
  /** Values by field name. metamine gives each its field's type, and reports those that do not fit. */
  fields?: Readonly<Record<string, unknown>>;
  /** Like `fields`, for values that come from a parent folder and so rank below the file's own. */
  inherited?: Readonly<Record<string, unknown>>;
  /** @internal Text fields that the source holds as empty on purpose, which hides lower sources' values. */
  cleared?: readonly string[];
  /** The source's native keys. Binary values are dropped. */
  raw?: Readonly<Record<string, unknown>>;
  /** Faults that left the rest of the result usable. Throw for one that did not. */
  errors?: readonly string[];
}

export interface Preview {
  /** An image file's bytes; with `pixels`, rows of RGBA. */
  image: Uint8Array;
  pixels?: { width: number; height: number };
  /** EXIF's 1 to 8, for an image that does not itself say which way is up. */
  orientation?: number;
}

/** What a companion describes: the file of a name, the files of a stem (or both), or its folder and all below. */
export type Described = { name: string } | { stem: string } | { folder: true };

/** Reads one source of metadata. Miners run in worker threads. */
export interface Miner {
  readonly name: string;
  /** A new version re-mines the files that the miner accepts. */
  readonly version: number | string;
  readonly priority: number;
  /** The priority of `inherited` values; `Priority.inherited` by default. */
  readonly inheritedPriority?: number;
  /** Set this if the result depends on where the file lies; a moved folder is then mined again. */
  readonly dependsOnPath?: boolean;
  accepts(file: MinedFile): boolean;
  mine(file: MinedFile): MinerResult | undefined | Promise<MinerResult | undefined>;
  /** Writes the words of a file that it accepts, for searching. The file may be a member of an archive. */
  text?(file: MinedFile, sink: TextSink): void | Promise<void>;
  /**
   * A picture of a file that it accepts, in a usual image format. `size` is the longer side wanted,
   * in pixels. A miner of files without pages can ignore `page`, which counts from 1.
   */
  preview?(
    file: MinedFile,
    size: number,
    page: number,
  ): Preview | undefined | Promise<Preview | undefined>;
  /**
   * For a miner that reads companions, not content: what a file called `name` would describe.
   * Apart from a leading dot, the two names must be equal up to their first dot; a name that
   * describes a folder starts with a dot.
   * The miner then runs again when a companion changes, and the companion gets no record.
   */
  describes?(name: string): Described | undefined;
  /** @internal For companions that `describes` cannot tell. */
  readonly companionRules?: CompanionRules;
}

/** What metamine tells a miner or scribe besides its own options. */
export interface MinerContext {
  /** The common and the declared fields. */
  readonly fields: FieldTypes;
  readonly limits: Readonly<Limits>;
  /** The config's code page for text that names none. A result that read it is mined again when it changes. */
  readonly encoding?: string;
}

export type PluginOptions = Readonly<Record<string, unknown>>;

export type MinerFactory = (
  options: PluginOptions,
  context: MinerContext,
) => Miner | Promise<Miner>;

/** Types the default export of a miner's module. */
export function defineMiner(factory: MinerFactory): MinerFactory {
  return factory;
}
