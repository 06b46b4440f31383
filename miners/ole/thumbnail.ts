import type { MinedFile, MinerContext, Preview } from '../../src/model/miner.js';
import { bitmapWithin } from '../lib/picture/bitmap.js';
import { CompoundFile } from '../lib/windows/compound-file.js';
import { PropertySet } from './property-set.js';

const THUMBNAIL = 17;

/** PowerPoint keeps a bitmap of the first slide. Word and Excel keep drawings, which are not shown. */
export function previewCompoundFile(file: MinedFile, context: MinerContext): Preview | undefined {
  const stream = new CompoundFile(file).stream('\x05summaryinformation');
  const data = stream && PropertySet.allIn(stream, context)[0]?.clipboardData(THUMBNAIL);
  return data && bitmapWithin(data);
}
