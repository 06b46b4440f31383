import { parseFromTokenizer } from 'music-metadata';
import type { IAudioMetadata } from 'music-metadata';
import { MetamineError } from '../../src/model/errors.js';
import type { Bytes } from '../lib/binary/bytes.js';
import type { Findings } from './findings.js';
import { addText, ID3_FIELDS } from './tags/id3-frames.js';
import { addNamed } from './tags/named.js';
import { RangeTokenizer } from './tokenizer.js';

/** DSF and DSDIFF keep an ID3v2 tag inside their own structure. */
function addId3({ native, common }: IAudioMetadata, found: Findings): void {
  const frames = Object.entries(native).flatMap(([type, list]) =>
    type.startsWith('ID3v2') ? list : [],
  );
  const tags = found.tags(ID3_FIELDS);
  for (const { id, value } of frames) {
    if (typeof value !== 'string') continue;
    if (id.startsWith('TXXX:')) addNamed(tags, id.slice(5), value);
    else addText(tags, id, value);
  }
  if (frames.length === 0) return;
  tags.add('COMM', common.comment?.find(({ descriptor }) => !descriptor)?.text);
  const rating = common.rating?.[0]?.rating;
  if (rating !== undefined) tags.derive('rating', 1 + Math.round(rating * 4));
}

/** The library would walk every block of a WavPack file, though the first says all. */
function contentOf(file: Bytes, start: number, extension: string): Bytes {
  const header = file.read(start, 8);
  const block = extension === 'wv' && header.length === 8 ? 8 + header.readUInt32LE(4) : Infinity;
  return {
    size: Math.min(file.size - start, block),
    read: (offset, length) => file.read(start + offset, length),
  };
}

/** Reads the rarer audio formats with music-metadata. */
export async function readWithLibrary(
  file: Bytes,
  start: number,
  extension: string,
  found: Findings,
): Promise<void> {
  const tokenizer = new RangeTokenizer(contentOf(file, start, extension), extension);
  const { stream } = found;
  let metadata: IAudioMetadata;
  try {
    metadata = await parseFromTokenizer(tokenizer, { skipCovers: true });
  } catch (error) {
    const cause = `damaged ${stream.container} file: its headers cannot be read`;
    return found.report(error instanceof MetamineError ? error.message : cause);
  }
  stream.duration = metadata.format.duration;
  stream.sampleRate = metadata.format.sampleRate;
  stream.channels = metadata.format.numberOfChannels;
  addId3(metadata, found);
}
