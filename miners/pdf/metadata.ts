import { MetamineError } from '../../src/model/errors.js';
import type { Limits } from '../../src/model/limits.js';
import type { MinedFile, MinerResult } from '../../src/model/miner.js';
import type { Raw, RawValue } from '../../src/model/record.js';
import { Document } from './document.js';
import { fieldsOf } from './fields.js';
import { asCount, asList, Damage, damaged, overLimit } from './objects.js';
import type { Dictionary, Value } from './objects.js';
import { salvage } from './salvage.js';
import { Source } from './source.js';
import { decodeTextString } from './strings.js';
import { readXref } from './xref.js';

let xmpReader: Promise<typeof import('../lib/xmp/properties.js')> | undefined;

interface Found {
  info: Raw;
  packet?: Buffer;
  /** The catalog's, by which an update raises the version of the header. */
  version?: string;
  errors: string[];
  /** The first sign of damage. One broken table misplaces every object, and is still one fault. */
  damage?: string;
}

function scalarOf(value: Value): RawValue | undefined {
  if (Buffer.isBuffer(value)) return decodeTextString(value) || undefined;
  return typeof value === 'object' ? undefined : value;
}

function readInfo(document: Document, into: Raw, limit: number): void {
  // Any number of keys can refer to one long value.
  let left = limit;
  for (const [key, entry] of document.dictionary(document.trailer.get('Info')) ?? []) {
    const value = document.resolve(entry);
    const items = asList(value).flatMap((listed) => {
      const item = document.resolve(listed);
      left -= Buffer.isBuffer(item) || typeof item === 'string' ? item.length + 8 : 8;
      if (left < 0) overLimit('the Info of the PDF', limit);
      return scalarOf(item) ?? [];
    });
    const [first] = items;
    if (first !== undefined) into[key] = Array.isArray(value) ? items : first;
  }
}

function catalogOf(document: Document): Dictionary {
  return document.dictionary(document.trailer.get('Root')) ?? damaged('its catalog is missing');
}

function pageCountOf(document: Document): number {
  const tree = document.dictionary(catalogOf(document).get('Pages'));
  return asCount(document.resolve(tree?.get('Count'))) ?? damaged('its page count is missing');
}

/** Reads each item by itself, so that a fault in one leaves the others. */
function readItems(open: () => Document, limits: Limits): Found {
  const found: Found = { info: Object.create(null) as Raw, errors: [] };
  function attempt<Result>(read: () => Result): Result | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof MetamineError)) throw error;
      if (error instanceof Damage) found.damage ??= error.message;
      else found.errors.push(error.message);
      return undefined;
    }
  }
  const document = attempt(open);
  if (!document) return found;
  if (document.lock) found.errors.push(document.lock);
  else attempt(() => readInfo(document, found.info, limits.block));
  const pages = attempt(() => pageCountOf(document));
  if (pages !== undefined) found.info.PageCount = pages;
  attempt(() => {
    const catalog = catalogOf(document);
    const language = document.lock ? undefined : scalarOf(document.resolve(catalog.get('Lang')));
    if (language) found.info.Lang = language;
    const version = document.resolve(catalog.get('Version'));
    if (typeof version === 'string' && /^\d\.\d$/.test(version)) found.version = version;
    found.packet = document.metadataStream(catalog.get('Metadata'));
  });
  if (document.trailer.has('Encrypt')) found.info.Encrypted = true;
  return found;
}

function findItems(file: MinedFile, limits: Limits, headerAt: number): Found {
  const follow = (shift: number): Found => {
    const source = new Source(file, limits);
    return readItems(() => new Document(source, readXref(source, shift)), limits);
  };
  // Offsets count from the header, but a writer that itself put junk first may count that too.
  const found = follow(Math.max(headerAt, 0));
  if (!found.damage) return found;
  const unshifted = headerAt > 0 ? follow(0) : found;
  if (!unshifted.damage) return unshifted;
  const salvaged = readItems(() => salvage(new Source(file, limits)), limits);
  if (headerAt < 0 && Object.keys(salvaged.info).length === 0) {
    throw new MetamineError('BAD_INPUT', 'not a PDF: it has no %PDF header');
  }
  return {
    ...found,
    info: Object.assign(salvaged.info, found.info),
    packet: found.packet ?? salvaged.packet,
    errors: [found.damage, ...found.errors, ...salvaged.errors],
  };
}

export async function readPdf(file: MinedFile, limits: Limits): Promise<MinerResult> {
  const headerAt = file.head.indexOf('%PDF-');
  const { info: raw, packet, errors, version: updated = '' } = findItems(file, limits, headerAt);
  const version = /^%PDF-(\d\.\d)/.exec(file.head.toString('latin1', headerAt, headerAt + 8))?.[1];
  if (version ?? updated) raw.PDFVersion = version && version > updated ? version : updated;
  const report = (cause: string): void => void errors.push(`XMP: ${cause}`);
  const xmp = packet?.includes('<')
    ? (await (xmpReader ??= import('../lib/xmp/properties.js'))).readXmp(packet, limits, report)
    : undefined;
  Object.assign(raw, xmp?.raw);
  return { fields: fieldsOf(raw, xmp?.fields ?? {}), raw, errors: [...new Set(errors)] };
}
