import { MetamineError } from '../../src/model/errors.js';
import type { Limits } from '../../src/model/limits.js';
import { xmlText } from '../shared/xml-text.js';
import { parseXml } from '../shared/xml.js';
import { readPlainXml } from './plain-xml.js';
import type { Element } from './plain-xml.js';
import type { Zip } from './zip.js';

function parse(text: string, limits: Limits): Element {
  return readPlainXml(text, limits.depth) ?? parseXml(text, limits);
}

/** Parses a document as far as the end of its element `local`, a child of the root. */
export function parseThrough(local: string, bytes: Buffer, limits: Limits): Element {
  const text = xmlText(bytes, false);
  const end = new RegExp(String.raw`</(?:[\w.-]+:)?${local}\s*>`).exec(text);
  const start = end ? text.slice(0, end.index) + end[0] : '';
  const root = /<([\w.:-]+)/.exec(start.replace(/<!--[^]*?(?:-->|$)/g, ''))?.[1];
  return parse(root ? `${start}</${root}>` : text, limits);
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
  xml(name: string | undefined, through?: string): Element | undefined {
    if (name === undefined || !this.zip.has(name)) return undefined;
    try {
      const bytes = this.zip.read(name);
      if (bytes.length === 0) return undefined;
      return through
        ? parseThrough(through, bytes, this.#limits)
        : parse(xmlText(bytes, true), this.#limits);
    } catch (error) {
      if (!(error instanceof MetamineError)) throw error;
      this.errors.push(`${name}: ${error.message}`);
      return undefined;
    }
  }
}

export const childOf = (element: Element | undefined, local: string): Element | undefined =>
  element?.children.find((child) => child.local === local);
