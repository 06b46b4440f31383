/** Whether a container holds only sound, for its MIME type. */
import { boxAt } from '../lib/binary/bmff.js';
import type { Box } from '../lib/binary/bmff.js';
import { latin1 } from '../lib/binary/bytes.js';
import type { Bytes } from '../lib/binary/bytes.js';
import { elementAt, Master } from './containers/ebml.js';
import type { Element } from './containers/ebml.js';

/** The list of tracks is among the first few parts of any real file. */
const MOST_PARTS = 64;

function* boxesIn(file: Bytes, type: string, parent?: Box): Generator<Box, undefined> {
  const limit = parent?.end ?? file.size;
  let box = boxAt(file, parent?.start ?? 0, limit);
  for (let count = 0; box && count < MOST_PARTS; count++, box = boxAt(file, box.end, limit))
    if (box.type === type) yield box;
}

export function isMp4AudioOnly(file: Bytes): boolean {
  const [movie] = boxesIn(file, 'moov');
  if (!movie || movie.end > file.size) return false;
  let hasSound = false;
  for (const track of boxesIn(file, 'trak', movie)) {
    const [media] = boxesIn(file, 'mdia', track);
    const [handler] = media ? boxesIn(file, 'hdlr', media) : [];
    const kind = handler && latin1(file.read(handler.start + 8, 4));
    if (kind === 'vide') return false;
    hasSound ||= kind === 'soun';
  }
  return hasSound;
}

const ID = { segment: 0x18538067, tracks: 0x1654ae6b, track: 0xae, type: 0x83 };
const [VIDEO, AUDIO] = [1, 2];

function firstElement(file: Bytes, id: number, from: number): Element | undefined {
  for (let at = from, count = 0; at < file.size && count < MOST_PARTS; count++) {
    const element = elementAt(file, at);
    if (!element || element.id === id) return element;
    at = element.end;
  }
  return undefined;
}

export function isMatroskaAudioOnly(file: Bytes): boolean {
  const segment = firstElement(file, ID.segment, 0);
  const tracks = segment && firstElement(file, ID.tracks, segment.start);
  if (!tracks || tracks.end > file.size || tracks.end - tracks.start > 2 ** 20) return false;
  const kinds = new Master(file, tracks).all(ID.track).map((track) => track.integer(ID.type));
  return kinds.includes(AUDIO) && !kinds.includes(VIDEO);
}
