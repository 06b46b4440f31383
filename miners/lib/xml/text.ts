import { isAscii, isUtf8 } from 'node:buffer';
import { MetamineError } from '../../../src/model/errors.js';
import {
  decodeFile,
  decodeText,
  decodeUtf8OrLegacy,
  lineAt,
  wideEncodingOf,
} from '../../../src/text/decode.js';
import type { DecodedFile } from '../../../src/text/decode.js';
import type { EncodingSource } from '../../../src/text/legacy.js';

const DECLARED_ENCODING = /^\s*<\?xml[^>]*?encoding\s*=\s*["']([^"']+)/;
const WESTERN = /^(utf-?(8|16|32).*|(us-)?ascii|iso-?8859-1|latin-?1|(windows-?|cp)1252)$/i;

export const PREDEFINED_ENTITIES: ReadonlyMap<string, string> = new Map(
  Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }),
);

export function refuseXml(text: string, offset: number, cause: string): never {
  throw new MetamineError('BAD_INPUT', `line ${lineAt(text, offset)}: ill-formed XML: ${cause}`);
}

export function refuseDepth(depth: number): never {
  throw new MetamineError('LIMIT', `XML is nested deeper than ${depth} levels (limits.depth)`);
}

function decodeDeclared(bytes: Buffer, encoding: string): string {
  try {
    return new TextDecoder(encoding).decode(bytes);
  } catch (cause) {
    const message = `line 1: unknown encoding "${encoding.slice(0, 40)}"; save it as UTF-8`;
    throw new MetamineError('BAD_INPUT', message, { cause });
  }
}

function decodeBytes(bytes: Buffer, decodeWestern: (bytes: Buffer) => string): string {
  if (wideEncodingOf(bytes)) return decodeText(bytes);
  // Editors convert a file to UTF-8 and leave its declaration. ISO 2022 is 7-bit, with escapes.
  if (isUtf8(bytes) && !bytes.includes(0x1b))
    return bytes.toString(isAscii(bytes) ? 'latin1' : 'utf8');
  const declared = DECLARED_ENCODING.exec(bytes.toString('latin1', 0, 200))?.[1];
  return declared && !WESTERN.test(declared)
    ? decodeDeclared(bytes, declared)
    : decodeWestern(bytes);
}

/**
 * The characters of a document, with `\n` line ends and no byte-order mark.
 * A `strict` reading refuses UTF-8 that is mixed with another encoding.
 */
export function xmlText(source: Buffer | string, strict: boolean): string {
  const decodeWestern = strict ? decodeText : decodeUtf8OrLegacy;
  const text = typeof source === 'string' ? source : decodeBytes(source, decodeWestern);
  const unmarked = text.startsWith('\ufeff') ? text.slice(1) : text;
  return unmarked.includes('\r') ? unmarked.replace(/\r\n?/g, '\n') : unmarked;
}

/** Like `xmlText`, for a sidecar: what it does not declare is read as any text file is. */
export function decodeXmlFile(bytes: Buffer, source: EncodingSource): DecodedFile {
  let faults: string[] = [];
  const decodeUndeclared = (undeclared: Buffer): string => {
    const decoded = decodeFile(undeclared, source);
    ({ faults } = decoded);
    return decoded.text;
  };
  const text = xmlText(decodeBytes(bytes, decodeUndeclared), false);
  return { text, faults };
}

/** Replaces character references, and entities by what `entity` gives, if anything. */
export function resolveReferences(
  text: string,
  entity: (name: string) => string | undefined = (name) => PREDEFINED_ENTITIES.get(name),
): string {
  if (!text.includes('&')) return text;
  return text.replace(/&(#x[\da-fA-F]+|#\d+|[\w.:-]+);/g, (reference, name: string) => {
    if (!name.startsWith('#')) return entity(name) ?? reference;
    const point = Number(`0${name.slice(1)}`);
    return point > 0x10ffff ? '\ufffd' : String.fromCodePoint(point);
  });
}
