/**
 * What core code knows of a built-in before it loads it: the default export of the `built-in.ts` in
 * its folder. Every command loads these files, so they import nothing heavy.
 */
import type * as Zod from 'zod';
import type { MinedFile, PluginOptions } from './miner.js';

/** The source that the values kept only in the index are merged as. */
export const KEPT_SOURCE = 'index';

/** Tells apart the formats that share a container. `named` is the type of the file's extension. */
export type RefineType = (
  file: Pick<MinedFile, 'head' | 'extension' | 'size' | 'read'>,
  named: string | undefined,
) => string | undefined;

/** A pattern for the first 48 bytes, read as Latin-1. If it gives no type, the next is tried. */
export type Signature = readonly [RegExp, string | RefineType];

/** A scribe in a miner's folder. Several may share a name, each accepting other files. */
export interface BuiltInScribe {
  /** Its name in the config and for `--to`. */
  readonly name: string;
  /** Its module is `scribe-VARIANT.ts`; without this, `scribe.ts`. */
  readonly variant?: string;
  /** Settles equal priorities, lowest first; 0 by default. */
  readonly order?: number;
  /** Whether its place can hold a blank value, which stops inheritance. */
  readonly holdsBlanks?: boolean;
  /** Whether a copy of the file loses what it wrote, so that the user is warned. */
  readonly isLostInCopies?: boolean;
  /** Whether it writes the fields of folders. */
  readonly writesFolders?: boolean;
  /** Its config keys besides `priority`, as for a miner. */
  readonly options?: BuiltInMiner['options'];
}

export interface BuiltInMiner {
  /** Settles equal priorities and overlapping signatures, lowest first. */
  readonly order: number;
  /** What it reads, in Markdown, for the manual's table of sources. */
  readonly reads: string;
  /** The same for the values that it finds in folders above the file. */
  readonly inherits?: string;
  readonly isOffByDefault?: boolean;
  /** It stands for the values kept only in the index, and has no module. */
  readonly isKept?: boolean;
  /** It is a `DerivedMiner`. Edits pass over what it gives, which follows from the other values. */
  readonly isDerived?: boolean;
  /** Whether an empty file can hold anything for it. */
  readonly takesEmpty?: boolean;
  /**
   * Which of its results are known not to depend on `context.fields`. It is asked only where nobody
   * saw the miner run: for a result of release 0.1, and for a miner whose thread was lost.
   */
  readonly ignoresFields?: 'always';
  /** The extensions of each of its MIME types, separated by spaces. */
  readonly types?: Readonly<Record<string, string>>;
  readonly signatures?: readonly Signature[];
  /** The same for formats that are text. They are tried only where the name leaves room for doubt. */
  readonly textSignatures?: readonly Signature[];
  /** For markup: a pattern for the root element, and the type that it shows. */
  readonly rootElements?: readonly (readonly [RegExp, string])[];
  /** Set if the miner has a `text` method. */
  readonly text?: {
    /** A new version extracts the text of its files again, and mines none. */
    readonly version: number;
    /** Whether its files hold others, whose text changes with any reader. */
    readonly hasMembers?: boolean;
    /** The types that it accepts besides `types`. */
    readonly otherTypes?: readonly string[];
  };
  /** Its config keys besides `priority`. zod is passed in, as it is loaded only for a config. */
  readonly options?: (z: typeof Zod, number: Zod.ZodType<number>) => Zod.ZodRawShape;
  readonly scribes?: readonly BuiltInScribe[];
  /** The scribe that an edit's result names for any write to this source. */
  readonly writesReportedAs?: string;
}

export interface BuiltInStore {
  /** Its place in lists. */
  readonly order: number;
  /** Loads the schema of its config keys. */
  readonly options: () => Promise<Zod.ZodObject>;
  /**
   * The server that the options name, without any secret. A store that has this stays the same
   * store under other options, and is not filled anew.
   */
  readonly serverOf?: (options: PluginOptions) => string | undefined;
  /** Whether its `check.ts` exports `checkDatabase`, with which `doctor` tries the server. */
  readonly hasCheck?: boolean;
  /** Whether its `folder` is an index, which must not be the one that feeds it. */
  readonly isIndex?: boolean;
}
