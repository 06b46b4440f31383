import { inMemory } from '../lib/binary/bytes.js';
import type { Bytes } from '../lib/binary/bytes.js';
import { Tiff } from './directory.js';
import type { Directory } from './directory.js';
import type { ExifDirectories, Findings } from './findings.js';
import { walkResources } from './photoshop.js';

const POINTERS = { exif: 0x8769, gps: 0x8825 } as const;
const BLOCKS = { xmp: 0x02bc, iptc: 0x83bb } as const;
const PHOTOSHOP_RESOURCES = 0x8649;

/** Finds the EXIF directories of a TIFF structure, and the blocks that its tags hold. */
export function walkTiff(bytes: Bytes, found: Findings): ExifDirectories & { ifd0: Directory } {
  const ifd0 = new Tiff(bytes).directory();
  const directories: ExifDirectories & { ifd0: Directory } = { ifd0 };
  found.exif.push(directories);
  for (const name of ['exif', 'gps'] as const) {
    const [offset] = ifd0.numbers(POINTERS[name]);
    if (offset) found.attempt('EXIF', () => (directories[name] = ifd0.tiff.directory(offset)));
  }
  for (const kind of ['xmp', 'iptc'] as const) {
    const block = ifd0.part(BLOCKS[kind]);
    if (!block) continue;
    found.attempt(kind.toUpperCase(), () => {
      if (block.size === 0) found.errors.add('TIFF: truncated or damaged: a block is missing');
      found.spend(block.size);
      found[kind].push(block.read(0, block.size));
    });
  }
  const resources = ifd0.part(PHOTOSHOP_RESOURCES);
  if (resources) walkResources(resources, found);
  return directories;
}

/** Takes an EXIF block from another container, with or without JPEG's `Exif` label before it. */
export function addExif(block: Buffer, found: Findings): void {
  if (block.length === 0) return;
  const start = Math.max(0, block.toString('latin1', 0, 32).search(/II\*\0|MM\0\*/));
  found.attempt('EXIF', () => walkTiff(inMemory(block.subarray(start)), found));
}
