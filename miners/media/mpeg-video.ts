/** MPEG program and transport streams (.mpg, .vob, .ts, AVCHD's .mts), through MediaInfo. */
import { mediaInfoFactory } from 'mediainfo.js';
import type { MediaInfo } from 'mediainfo.js';
import type { MinedFile, MinerResult } from '../../src/model/miner.js';
import { positionOf } from '../lib/camera/values.js';
import { pickWithoutJunk } from '../lib/junk.js';
import { orientationOf } from '../lib/orientation.js';
import { readCameraData } from './avchd.js';
import { MPEG_VIDEO_FIELDS } from './mpeg-video-tags.js';

type Track = Partial<Record<string, string>> & { extra?: Record<string, string> };

const CHUNK_SIZE = 2 ** 16;
/** Of the start, for the streams' headers, and of the end, for the last timestamp. */
const PART_SIZE = 2 * 2 ** 20;
const MOST_BYTES = 8 * PART_SIZE;
const NO_SEEK = -1;
/** As a size, this tells MediaInfo that only the position has changed. */
const SAME_FILE = -1;

const DESCRIBING_KEYS = /^(?:Title|Recorded_|Encoded_(?:Hardware|Application))/;

let library: Promise<MediaInfo<'JSON'>> | undefined;

/** Left to itself, MediaInfo reads 64 MB at each end of a file, which takes over a second. */
function tracksOf(file: MinedFile, parser: MediaInfo<'JSON'>): Track[] {
  const tail = file.size - PART_SIZE;
  parser.reset();
  parser.openBufferInit(file.size, 0);
  for (let at = 0, total = 0; at < file.size && total < MOST_BYTES; total += CHUNK_SIZE) {
    const chunk = file.read(at, CHUNK_SIZE);
    if (chunk.length === 0) break;
    const isDone = parser.openBufferContinue(chunk, chunk.length);
    const asked = parser.openBufferContinueGotoGet();
    if (isDone && asked === NO_SEEK) break;
    const following = at + chunk.length;
    at = asked === NO_SEEK ? following : asked;
    if (asked === NO_SEEK && at >= PART_SIZE && at < tail) at = tail;
    if (asked !== NO_SEEK || at !== following)
      parser.openBufferInit(isDone ? file.size : SAME_FILE, at);
  }
  parser.openBufferFinalize();
  const { media } = JSON.parse(parser.inform()) as { media?: { track?: Track[] } | null };
  return media?.track ?? [];
}

function numberOf(text: unknown): number | undefined {
  const number = Number.parseFloat(String(text));
  return number > 0 ? Math.round(number * 1000) / 1000 : undefined;
}

export async function readMpegVideo(file: MinedFile): Promise<MinerResult> {
  const parser = await (library ??= mediaInfoFactory({ format: 'JSON' }));
  let tracks: Track[];
  try {
    tracks = tracksOf(file, parser);
  } catch (error) {
    // WebAssembly that has failed cannot be trusted with the next file.
    library = undefined;
    throw error;
  }
  const [general, video, audio] = ['General', 'Video', 'Audio'].map((kind) =>
    tracks.find((track) => track['@type'] === kind),
  );
  if (!general?.Format) return { errors: ['it holds no audio or video of a known format'] };
  // The container's own figure is a guess from its clock, and far off for a short clip.
  const durations = [video, audio].flatMap((track) => numberOf(track?.Duration) ?? []);
  const measures = {
    duration: durations.length > 0 ? Math.max(...durations) : numberOf(general.Duration),
    width: numberOf(video?.Width),
    height: numberOf(video?.Height),
  };
  const camera = readCameraData(file.head);
  const raw = {
    ...camera,
    container: general.Format,
    ...measures,
    videoCodec: video?.Format,
    audioCodec: audio?.Format,
    sampleRate: numberOf(audio?.SamplingRate),
    channels: numberOf(audio?.Channels),
    IrisFNumber: numberOf(video?.extra?.IrisFNumber),
    ...Object.fromEntries(Object.entries(general).filter(([key]) => DESCRIBING_KEYS.test(key))),
  };
  const fields = {
    ...pickWithoutJunk(raw, MPEG_VIDEO_FIELDS),
    orientation: orientationOf(measures),
  };
  const { GPSLatitude, GPSLongitude, GPSLatitudeRef, GPSLongitudeRef } = camera;
  const position = positionOf(GPSLatitude, GPSLongitude, GPSLatitudeRef, GPSLongitudeRef);
  return { fields: { ...fields, ...measures, ...position }, raw };
}
