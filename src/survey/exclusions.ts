import { createRequire } from 'node:module';
import type ignore from 'ignore';
import { childOf, nameOf } from '../fs/paths.js';
import { isLeftOutByName, reasonByMarker } from './default-exclusions.js';

export const IGNORE_FILE = '.metamineignore';

/** Patterns in gitignore syntax, relative to a folder. */
interface Layer {
  base: string;
  /** What `explain` calls it. */
  source: string;
  patterns: ignore.Ignore;
}

/** What metamine itself writes. The names spare nearly each file the hashing of its path. */
export interface OwnPaths {
  paths: ReadonlySet<string>;
  names: ReadonlySet<string>;
}

let createMatcher: typeof ignore | undefined;

function matcherOf(...patterns: (string | ignore.Ignore)[]): ignore.Ignore {
  createMatcher ??= createRequire(import.meta.url)('ignore') as typeof ignore;
  const matcher = createMatcher({ ignorecase: false, allowRelativePaths: true });
  for (const pattern of patterns) matcher.add(pattern);
  return matcher;
}

const below = ({ base }: Layer, path: string): string =>
  path.slice(base === '/' ? 1 : base.length + 1);

/** Decides what is left out of one folder. The deepest pattern that matches decides, as in git. */
export class Exclusions {
  readonly #folder: string;
  readonly #layers: readonly Layer[];
  readonly #own: OwnPaths;

  constructor(folder: string, own: OwnPaths, layers: readonly Layer[] = []) {
    this.#folder = folder;
    this.#own = own;
    this.#layers = layers;
  }

  /** With further patterns, which start at this folder. */
  with(source: string, text: string): Exclusions {
    if (!text) return this;
    const layer = { base: this.#folder, source, patterns: matcherOf(text) };
    return new Exclusions(this.#folder, this.#own, [layer, ...this.#layers]);
  }

  /** Those of a subfolder that is not left out. */
  enter(name: string): Exclusions {
    const folder = childOf(this.#folder, name);
    // A matcher remembers every path that it is asked about, so each folder gets its own.
    const layers = this.#layers.map((layer) => {
      const relative = below(layer, folder);
      const overruled = layer.patterns.ignores(`${relative}/`);
      const pardon = overruled ? `!/${relative.replace(/[\\*?[\]]/g, '\\$&')}/` : '';
      return { ...layer, patterns: matcherOf(layer.patterns, pardon) };
    });
    return new Exclusions(folder, this.#own, layers);
  }

  /** The pattern that leaves a path out, `false` if a `!` rule brings it back, else undefined. */
  #ruleFor(path: string, isFolder: boolean): string | false | undefined {
    for (const layer of this.#layers) {
      const { ignored, unignored, rule } = layer.patterns.test(
        below(layer, path) + (isFolder ? '/' : ''),
      );
      if (ignored) return `it matches the pattern ${rule?.pattern ?? ''} in ${layer.source}`;
      if (unignored) return false;
    }
    return undefined;
  }

  /**
   * Why the file or folder at `path` is left out, or undefined if it is not. `within` are the
   * folder-wide names in a folder, which only its own listing gives.
   */
  reasonFor(
    path: string,
    isFolder: boolean,
    name = nameOf(path),
    within?: readonly string[],
  ): string | undefined {
    const hidden = name.startsWith('.');
    if (
      (this.#own.names.has(name) && this.#own.paths.has(path)) ||
      (hidden && name.startsWith('.metamine-'))
    )
      return "it is metamine's own index or output";
    const rule = this.#ruleFor(path, isFolder);
    if (rule !== undefined) return rule || undefined;
    if (hidden) return 'it is hidden';
    if (isLeftOutByName(name, isFolder)) return `${name} is left out by default`;
    return within && reasonByMarker(path, within);
  }
}
