/** Which files have their text indexed under a config, and what that text depends on. */
import { createRequire } from 'node:module';
import type ignore from 'ignore';
import type { Config, TextSettings } from '../config/config.js';
import type { Roots } from '../crawl/roots.js';
import { extensionOf, isWithin, nameOf } from '../fs/paths.js';
import { digestOf } from '../model/digest.js';
import { fits } from '../query/evaluate/patterns.js';
import { itemsOf, kindNamed } from '../query/kinds.js';
import type { OcrUse } from './extract/job.js';
import { isSecretName } from './extract/secrets.js';
import { allTextStamps, isPicture, textStamp } from './extract/text-types.js';
import type { TextSetup } from './extract/text-types.js';

export interface TypedPath {
  path: string;
  mime: string;
}

export type TextConfig = Pick<Config, 'miners' | 'limits' | 'encoding'> & { text: TextSettings };

function isOfType({ path, mime }: TypedPath, type: string): boolean {
  const word = type.toLowerCase().replace(/^\*?\./, '');
  const extension = extensionOf(nameOf(path));
  const kind = kindNamed(word);
  if (!kind) return fits(word, mime) || word === extension || mime.split('/').includes(word);
  const fitsAny = (list?: string): boolean => itemsOf(list).some((one) => fits(one, mime));
  return (
    (fitsAny(kind.mimes) && !fitsAny(kind.except)) || itemsOf(kind.extensions).includes(extension)
  );
}

/** A matcher remembers every path that it is asked about, so it is replaced after this many. */
const MATCHER_LIFE = 10_000;

/** The list of `include`, `exclude` or `ocr.images`. */
class Places {
  readonly #absolute: string[];
  readonly #patterns: string[];
  #matcher: ignore.Ignore | undefined;
  #asked = 0;

  constructor(places: readonly string[]) {
    this.#absolute = places.filter((place) => place.startsWith('/'));
    this.#patterns = places.filter((place) => !place.startsWith('/'));
  }

  get dependsOnRoots(): boolean {
    return this.#patterns.length > 0;
  }

  has(path: string, root = '/'): boolean {
    if (this.#absolute.some((place) => isWithin(path, place) || fits(place, path))) return true;
    if (!this.dependsOnRoots) return false;
    if (!this.#matcher || ++this.#asked % MATCHER_LIFE === 0) {
      const create = createRequire(import.meta.url)('ignore') as typeof ignore;
      this.#matcher = create({ ignorecase: false, allowRelativePaths: true }).add(this.#patterns);
    }
    return this.#matcher.ignores(path.slice(root === '/' ? 1 : root.length + 1));
  }
}

export class TextScope {
  readonly config: TextConfig;
  readonly pluginStamp: number | undefined;
  readonly #setup: TextSetup;
  readonly #roots: Roots;
  readonly #include: Places;
  readonly #exclude: Places;
  readonly #images: Places;
  /** By type and extension. */
  readonly #readerStamps = new Map<string, number | undefined>();

  private constructor(config: TextConfig, roots: Roots, pluginStamp: number | undefined) {
    this.config = config;
    this.pluginStamp = pluginStamp;
    // Without the encoding, which each text says for itself whether it depends on.
    this.#setup = { miners: config.miners, pluginStamp };
    this.#roots = roots;
    this.#include = new Places(config.text.include);
    this.#exclude = new Places(config.text.exclude);
    this.#images = new Places(config.text.ocr?.images ?? []);
  }

  /** Records have real paths, so the config's folders are resolved too. */
  static async of(config: TextConfig, roots: Roots, pluginStamp?: number): Promise<TextScope> {
    const resolved = (places: string[]): Promise<string[]> =>
      Promise.all(
        places.map(async (place) => (place.startsWith('/') ? roots.resolve(place) : place)),
      );
    const { text } = config;
    const [include, exclude] = [await resolved(text.include), await resolved(text.exclude)];
    const ocr = text.ocr && { ...text.ocr, images: await resolved(text.ocr.images) };
    return new TextScope(
      { ...config, text: { ...text, include, exclude, ocr } },
      roots,
      pluginStamp,
    );
  }

  /** Changes with all that may change any file's text, or whether it has one. */
  get digest(): number {
    const { text, limits, encoding } = this.config;
    const hasPatterns = [this.#include, this.#exclude, this.#images].some(
      (one) => one.dependsOnRoots,
    );
    // A new root brings only new records, unless it takes others in.
    const roots = hasPatterns && this.#roots.all.map(({ path }) => path).sort();
    const settings = { ...text, languages: undefined };
    return digestOf([allTextStamps(this.#setup), settings, limits, encoding, roots]);
  }

  /** Undefined if OCR is off. */
  ocrOf(path: string): OcrUse | undefined {
    const { ocr } = this.config.text;
    if (!ocr) return undefined;
    const readsPictures = this.#images.has(path, this.#roots.holding(path)?.path);
    return { languages: ocr.languages.join('+'), readsPictures, timeout: ocr.timeout };
  }

  /** A digest of what reads such a file. Undefined if nothing does. */
  readerStampOf(file: TypedPath): number | undefined {
    const isForOcr = isPicture(file.mime) && this.ocrOf(file.path)?.readsPictures === true;
    const type = `${file.mime} ${isForOcr} ${extensionOf(nameOf(file.path))}`;
    if (this.#readerStamps.has(type)) return this.#readerStamps.get(type);
    const own = textStamp(file, this.#setup);
    const stamp = isForOcr ? digestOf([own, 'picture']) : own;
    const whole = stamp && digestOf([stamp, file.mime, this.config.text.secrets]);
    this.#readerStamps.set(type, whole);
    return whole;
  }

  /** Why the config leaves a file's text out, if it does. */
  whyLeftOut(file: TypedPath): string | undefined {
    const { include, types, excludeTypes, secrets } = this.config.text;
    const { path, mime } = file;
    const root = this.#roots.holding(path)?.path;
    if (include.length > 0 && !this.#include.has(path, root)) return 'it is not in text.include';
    if (this.#exclude.has(path, root)) return 'it is in text.exclude';
    if (types.length > 0 && !types.some((type) => isOfType(file, type)))
      return `its type, ${mime}, is not in text.types`;
    if (excludeTypes.some((type) => isOfType(file, type)))
      return `its type, ${mime}, is in text.excludeTypes`;
    if (!secrets && isSecretName(path, mime))
      return 'a file of this name holds keys or passwords; text.secrets lets it in';
    return undefined;
  }
}
