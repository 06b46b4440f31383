import { exactly, expectSignature, partOf } from '../lib/binary/bytes.js';
import type { Bytes } from '../lib/binary/bytes.js';
import type { Findings } from './findings.js';
import { resourcesOf, walkResources } from './photoshop.js';
import { addExif } from './tiff.js';

const HEADER_SIZE = 26;
const EXIF_RESOURCE = 0x0422;

export function resourceSectionOf(bytes: Bytes): [start: number, length: number] {
  const at = HEADER_SIZE + 4 + exactly(bytes, HEADER_SIZE, 4, 'the header').readUInt32BE(0);
  return [at + 4, exactly(bytes, at, 4, 'the file').readUInt32BE(0)];
}

/** Photoshop's PSD and PSB: a header, a palette and the image resources, before any pixels. */
export function walkPsd(bytes: Bytes, found: Findings): void {
  expectSignature(bytes, /^8BPS/, 'Photoshop');
  const header = exactly(bytes, 0, HEADER_SIZE + 4, 'the header');
  found.size = { width: header.readUInt32BE(18), height: header.readUInt32BE(14) };
  const [at, length] = resourceSectionOf(bytes);
  const resources = partOf(bytes, at, length);
  walkResources(resources, found);
  for (const { id, start, length: size } of resourcesOf(resources)) {
    if (id !== EXIF_RESOURCE) continue;
    found.spend(size);
    addExif(resources.read(start, size), found);
  }
  if (resources.size < length) found.errors.add('PSD: truncated or damaged: the file is cut short');
}
