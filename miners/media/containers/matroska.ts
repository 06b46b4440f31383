import { inMemory } from '../../lib/binary/bytes.js';
import type { Bytes } from '../../lib/binary/bytes.js';
import { clockDate } from '../clock.js';
import type { Findings, Tags } from '../findings.js';
import { addNamed, NAMED_FIELDS } from '../tags/named.js';
import { MATROSKA_FIELDS } from '../tags/tables.js';
import { childrenOf, elementAt, Master, widthOf } from './ebml.js';
import type { Element } from './ebml.js';

const ID = {
  ...{ segment: 0x18538067, seekHead: 0x114d9b74, seek: 0x4dbb, seekId: 0x53ab, position: 0x53ac },
  ...{ info: 0x1549a966, scale: 0x2ad7b1, duration: 0x4489, date: 0x4461, title: 0x7ba9 },
  ...{ tracks: 0x1654ae6b, track: 0xae, codec: 0x86, writingApp: 0x5741 },
  ...{ video: 0xe0, width: 0xb0, height: 0xba, audio: 0xe1, sampleRate: 0xb5, channels: 0x9f },
  ...{ tags: 0x1254c367, tag: 0x7373, simpleTag: 0x67c8, name: 0x45a3, string: 0x4487 },
  ...{ targets: 0x63c0, level: 0x68ca, trackUid: 0x63c5, chapterUid: 0x63c4, fileUid: 0x63c6 },
  ...{ cluster: 0x1f43b675, timestamp: 0xe7, simpleBlock: 0xa3, blockGroup: 0xa0, block: 0xa1 },
};

const SOUGHT = [ID.seekHead, ID.info, ID.tracks, ID.tags];
const CLUSTER_MARK = Buffer.from('1f43b675', 'hex');
const SECONDS_TO_2001 = 978_307_200;
const TRACK_LEVEL = 30;
const ALBUM_LEVEL = 50;
/** Without a seek head, tags behind more clusters than this are not looked for. */
const MAX_CLUSTERS = 256;
const TAILS = [2 ** 16, 2 ** 20, 2 ** 23];
const STATISTICS = /^(?:_STATISTICS_|NUMBER_OF_|BPS$|DURATION$)/;

/** The sets of tags of one file, best first. */
interface Levels {
  track: Tags;
  file: Tags;
  streams: Tags;
}

function readInfo(info: Master, levels: Levels, found: Findings): number {
  const tick = (info.integer(ID.scale) ?? 1e6) / 1e9;
  found.stream.duration = (info.float(ID.duration) ?? 0) * tick;
  const date = info.bytes(ID.date);
  const nanoseconds = date?.length === 8 ? Number(date.readBigInt64BE(0)) : 0;
  if (nanoseconds) found.created = clockDate(nanoseconds / 1e9 + SECONDS_TO_2001);
  levels.file.add('WritingApp', info.text(ID.writingApp));
  levels.file.add('SegmentTitle', info.text(ID.title));
  return tick;
}

function readTracks(tracks: Master, { stream }: Findings): void {
  for (const track of tracks.all(ID.track)) {
    const [video] = track.all(ID.video);
    const [audio] = track.all(ID.audio);
    if (video) {
      stream.videoCodec ??= track.text(ID.codec);
      stream.width ??= video.integer(ID.width);
      stream.height ??= video.integer(ID.height);
    } else if (audio) {
      stream.audioCodec ??= track.text(ID.codec);
      stream.sampleRate ??= audio.float(ID.sampleRate);
      stream.channels ??= audio.integer(ID.channels) ?? 1;
    }
  }
}

function readTags(all: Master, levels: Levels): void {
  for (const tag of all.all(ID.tag)) {
    const [targets] = tag.all(ID.targets);
    if (targets?.integer(ID.chapterUid) || targets?.integer(ID.fileUid)) continue;
    const level = targets?.integer(ID.level) ?? ALBUM_LEVEL;
    const whole = targets?.integer(ID.trackUid) ? levels.streams : levels.file;
    for (const simple of tag.all(ID.simpleTag)) {
      const name = simple.text(ID.name);
      if (!name || STATISTICS.test(name)) continue;
      const key = level > ALBUM_LEVEL ? `${level}:${name}` : name;
      addNamed(level <= TRACK_LEVEL ? levels.track : whole, key, simple.text(ID.string) ?? '');
    }
  }
}

/** The time of a cluster's last block, if these bytes are a cluster. */
function endOfCluster(bytes: Bytes, cluster: Element): number | undefined {
  const children = childrenOf(bytes, cluster);
  if (!children.slice(0, 2).some(({ id, start, end }) => id === ID.timestamp && end - start <= 8)) {
    return undefined;
  }
  let latest = 0;
  for (const child of children) {
    const block = child.id === ID.blockGroup ? elementAt(bytes, child.start) : child;
    if (block?.id !== ID.simpleBlock && block?.id !== ID.block) continue;
    const header = bytes.read(block.start, 12);
    const at = widthOf(header[0]);
    if (at + 2 <= header.length) latest = Math.max(latest, header.readInt16BE(at));
  }
  return (new Master(bytes, cluster).integer(ID.timestamp) ?? 0) + latest;
}

/** A live recording states no duration; its last cluster tells it. */
function lastTimestamp(file: Bytes, limit: number): number {
  for (const length of TAILS.filter((tail) => tail <= limit)) {
    const tail = file.read(Math.max(0, file.size - length), length);
    const bytes = inMemory(tail);
    for (let at = tail.length - 1, tries = 0; at >= 0 && tries < 8; at--, tries++) {
      at = tail.lastIndexOf(CLUSTER_MARK, at);
      const cluster = at < 0 ? undefined : elementAt(bytes, at);
      const time = cluster && endOfCluster(bytes, cluster);
      if (time !== undefined) return time;
    }
    if (length >= file.size) break;
  }
  return 0;
}

/** The elements that hold metadata: those before the clusters, and those a seek head points to. */
function findElements(file: Bytes, segment: Element): Element[] {
  const elements = new Map<number, Element>();
  function take(element: Element | undefined): void {
    if (!element || !SOUGHT.includes(element.id) || elements.has(element.start)) return;
    elements.set(element.start, element);
    if (element.id !== ID.seekHead || elements.size > 64) return;
    for (const seek of new Master(file, element).all(ID.seek)) {
      const at = segment.start + (seek.integer(ID.position) ?? 0);
      if (at < file.size && SOUGHT.includes(seek.integer(ID.seekId) ?? 0))
        take(elementAt(file, at));
    }
  }
  let clusters = 0;
  for (
    let at = segment.start, next;
    at < file.size && (next = elementAt(file, at));
    at = next.end
  ) {
    take(next);
    if (next.id !== ID.cluster) continue;
    const hasTags = [...elements.values()].some(({ id }) => id === ID.tags);
    if (hasTags || ++clusters > MAX_CLUSTERS) break;
  }
  return [...elements.values()];
}

/** Reads Matroska and WebM. */
export function readMatroska(file: Bytes, found: Findings, offset: number): void {
  let segment = elementAt(file, offset);
  while (segment && segment.id !== ID.segment) {
    segment = segment.end < file.size ? elementAt(file, segment.end) : undefined;
  }
  if (!segment) return found.report('damaged Matroska file: it has no segment');
  if (segment.end > file.size && segment.end < Infinity) found.truncated('Matroska segment');
  const levels = {
    track: found.tags(NAMED_FIELDS),
    file: found.tags(MATROSKA_FIELDS),
    streams: found.tags(NAMED_FIELDS),
  };
  let tick: number | undefined;
  for (const element of findElements(file, segment)) {
    if (element.id === ID.info) tick = readInfo(new Master(file, element), levels, found);
    else if (element.id === ID.tracks) readTracks(new Master(file, element), found);
    else if (element.id === ID.tags) readTags(new Master(file, element), levels);
  }
  // Where a track has a title of its own, the title one level up is that of its album.
  if (levels.track.first('title') && !levels.file.first('album')) {
    levels.file.derive('album', levels.file.first('title'));
  }
  const albumArtist = levels.track.first('artist') && levels.file.first('artist');
  if (albumArtist && !levels.file.first('album_artist'))
    levels.file.derive('album_artist', albumArtist);
  if (tick === undefined) return found.report('damaged Matroska file: it has no segment info');
  found.stream.duration ||= lastTimestamp(file, found.limits.block) * tick;
}
