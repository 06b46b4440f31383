import { boxesOf } from '../lib/binary/bmff.js';
import type { Box } from '../lib/binary/bmff.js';
import { exactly, expectSignature, inMemory, refuse } from '../lib/binary/bytes.js';
import type { Bytes } from '../lib/binary/bytes.js';
import type { Findings, Size } from './findings.js';
import { addExif } from './tiff.js';

/** Reads the fields of a box that starts with a version and flags. */
class FullBox {
  readonly version: number;
  readonly flags: number;
  readonly #content: Buffer;
  #at = 4;

  constructor(content: Buffer) {
    this.#content = content;
    this.version = content.readUInt8(0);
    this.flags = content.readUIntBE(1, 3);
  }

  take(size: number): number {
    if (size > 4) return this.take(size - 4) * 2 ** 32 + this.take(4);
    this.#at += size;
    return size === 0 ? 0 : this.#content.readUIntBE(this.#at - size, size);
  }

  /** An item's number or a count of items, which is wider from a certain version on. */
  item(wideFrom: number): number {
    return this.take(this.version < wideFrom ? 2 : 4);
  }

  rest(): Buffer {
    return this.#content.subarray(this.#at);
  }
}

type Child = [type: string, content: Buffer];

function childrenOf(content: Buffer): Child[] {
  const read = ({ type, start, end }: Box): Child => [type, content.subarray(start, end)];
  return Array.from(boxesOf(inMemory(content)), read);
}

function metadataItems(iinf: FullBox): Map<number, 'exif' | 'xmp'> {
  const items = new Map<number, 'exif' | 'xmp'>();
  iinf.item(1);
  for (const [, content] of childrenOf(iinf.rest())) {
    const entry = new FullBox(content);
    const id = entry.item(3);
    const description = entry.rest().toString('latin1', 2);
    if (description.startsWith('Exif')) items.set(id, 'exif');
    else if (description.includes('application/rdf+xml')) items.set(id, 'xmp');
  }
  return items;
}

/** The items that describe only another image, such as a depth or gain map. */
function aboutOthers(iref: FullBox, primary: number): number[] {
  const size = iref.version === 0 ? 2 : 4;
  return childrenOf(iref.rest()).flatMap(([type, content]) => {
    if (type !== 'cdsc') return [];
    for (let at = size + 2; at + size <= content.length; at += size) {
      if (content.readUIntBE(at, size) === primary) return [];
    }
    return content.readUIntBE(0, size);
  });
}

interface Location {
  /** Whether the offsets count from the `idat` box, not from the start of the file. */
  isInline: boolean;
  extents: [offset: number, length: number][];
}

function* locationsOf(iloc: FullBox): Generator<[number, Location]> {
  const sizes = iloc.take(2);
  const [offsetSize, lengthSize, baseSize] = [sizes >> 12, (sizes >> 8) & 15, (sizes >> 4) & 15];
  const indexSize = iloc.version === 0 ? 0 : sizes & 15;
  for (let left = iloc.item(2); left > 0; left--) {
    const id = iloc.item(2);
    const isInline = iloc.version > 0 && (iloc.take(2) & 15) === 1;
    iloc.take(2);
    const base = iloc.take(baseSize);
    const count = iloc.take(2);
    if (count > 1 && lengthSize === 0) refuse('damaged: an item has several parts of no length');
    const extents: Location['extents'] = [];
    while (extents.length < count) {
      iloc.take(indexSize);
      extents.push([base + iloc.take(offsetSize), iloc.take(lengthSize)]);
    }
    yield [id, { isInline, extents }];
  }
}

function propertiesOf(iprp: Buffer, item: number): Map<string, Buffer> {
  const boxes = new Map(childrenOf(iprp));
  const [ipco, associations] = [boxes.get('ipco'), boxes.get('ipma')];
  const properties = new Map<string, Buffer>();
  if (!ipco || !associations) return properties;
  const all = childrenOf(ipco);
  const ipma = new FullBox(associations);
  for (let left = ipma.take(4); left > 0; left--) {
    const id = ipma.item(1);
    for (let count = ipma.take(1); count > 0; count--) {
      const property = all[(ipma.flags & 1 ? ipma.take(2) & 0x7fff : ipma.take(1) & 0x7f) - 1];
      if (property && id === item) properties.set(...property);
    }
  }
  return properties;
}

/** Codecs pad a picture to whole blocks; the clean aperture is what is shown of it. */
function sizeOf(properties: Map<string, Buffer>): Size | undefined {
  const [clap, ispe] = [properties.get('clap'), properties.get('ispe')];
  if (clap?.readUInt32BE(4) && clap.readUInt32BE(12)) {
    const side = (at: number): number =>
      Math.round(clap.readUInt32BE(at) / clap.readUInt32BE(at + 4));
    return { width: side(0), height: side(8) };
  }
  return ispe && { width: ispe.readUInt32BE(4), height: ispe.readUInt32BE(8) };
}

function walkMeta(bytes: Bytes, meta: FullBox, found: Findings): void {
  const boxes = new Map(childrenOf(meta.rest()));
  const [pitm, iinf, iloc, iref] = ['pitm', 'iinf', 'iloc', 'iref'].map((type) => {
    const content = boxes.get(type);
    return content && new FullBox(content);
  });
  const primary = pitm?.item(1) ?? 1;
  const iprp = boxes.get('iprp');
  const properties = iprp && propertiesOf(iprp, primary);
  found.size = properties && sizeOf(properties);
  found.isTurned = ((properties?.get('irot')?.[0] ?? 0) & 1) === 1;
  if (!iinf || !iloc) return;
  const items = metadataItems(iinf);
  const others = new Set(iref && aboutOthers(iref, primary));
  for (const [id, { isInline, extents }] of locationsOf(iloc)) {
    const kind = items.get(id);
    if (!kind || (kind === 'xmp' && others.has(id))) continue;
    const source = isInline ? inMemory(boxes.get('idat') ?? Buffer.alloc(0)) : bytes;
    const parts = extents.map(([offset, length]) => {
      found.spend(length);
      return exactly(source, offset, length, 'a metadata item');
    });
    const block = Buffer.concat(parts);
    if (kind === 'xmp') found.xmp.push(block);
    else addExif(block, found);
  }
}

/** HEIC and AVIF. */
export function walkHeif(bytes: Bytes, found: Findings): void {
  expectSignature(bytes, /^....ftyp/s, 'HEIF');
  let hasImage = false;
  for (const { type, start, end } of boxesOf(bytes)) {
    if (type === 'meta') return walkMeta(bytes, new FullBox(bytes.read(start, end - start)), found);
    hasImage ||= type === 'moov';
  }
  if (!hasImage) refuse('truncated or damaged: it holds no image');
}
