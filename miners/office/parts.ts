import { MetamineError } from '../../src/model/errors.js';
import type { Limits } from '../../src/model/limits.js';
import { parseXml } from '../lib/xml/parse.js';
import type { XmlElement } from '../lib/xml/parse.js';
import { xmlText } from '../lib/xml/text.js';
import type { Zip } from './zip.js';

/** Parses a document as far as the end of its element `local`, a child of the root. */
export function parseThrough(local: string, bytes: Buffer, limits: Limits): XmlElement {
  const text = xmlText(bytes, false);
  const end = new RegExp(String.raw`</(?:[\w.-]+:)?${local}\s*>`).exec(text);
  const root = /<([\w.:-]+)/.exec(text.replace(/<!--[^]*?(?:-->|$)/g, ''))?.[1];
  const start = end && root ? `${text.slice(0, end.index)}${end[0]}</${root}>` : text;
  return parseXml(start, limits);
}

/** The XML parts of a package. One that cannot be read costs an error, not the others. */
export class Parts {
  readonly zip: Zip;
  readonly errors: string[] = [];
  readonly #limits: Limits;

  constructor(zip: Zip, limits: Limits) {
    this.zip = zip;
    this.#limits = limits;
    if (zip.isDamaged) this.errors.push('the zip directory is missing: the file is cut or damaged');
  }

  /** The root of a part. With `through`, what follows that element is not parsed. */
  xml(name: string | undefined, through?: string): XmlElement | undefined {
    if (name === undefined || !this.zip.has(name)) return undefined;
    try {
      const bytes = this.zip.read(name);
      if (bytes.length === 0) return undefined;
      return through ? parseThrough(through, bytes, this.#limits) : parseXml(bytes, this.#limits);
    } catch (error) {
      if (!(error instanceof MetamineError)) throw error;
      this.errors.push(`${name}: ${error.message}`);
      return undefined;
    }
  }
}

export const childOf = (element: XmlElement | undefined, local: string): XmlElement | undefined =>
  element?.children.find((child) => child.local === local);
