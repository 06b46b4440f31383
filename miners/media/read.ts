import type { MinedFile, MinerResult } from '../../src/model/miner.js';
import { buffered, latin1 } from '../lib/binary/bytes.js';
import type { Bytes } from '../lib/binary/bytes.js';
import type { ReadingContext } from '../lib/legacy-text.js';
import { readAiff } from './containers/aiff.js';
import { readAsf } from './containers/asf.js';
import { readFlac } from './containers/flac.js';
import { readMatroska } from './containers/matroska.js';
import { readMp4 } from './containers/mp4.js';
import { readMpegAudio } from './containers/mpeg.js';
import { readMusepack } from './containers/musepack.js';
import { readOgg } from './containers/ogg.js';
import { readRiff } from './containers/riff.js';
import { Findings } from './findings.js';
import { id3Length, readId3v2 } from './tags/id3v2.js';
import { readTrailer } from './tags/trailer.js';

interface Container {
  name: string;
  signature: RegExp;
  read?: (file: Bytes, found: Findings, offset: number) => void;
  /** The extension under which music-metadata reads it. */
  library?: string;
  /** Whether APE and ID3v1 tags may follow the audio. */
  trailer?: boolean;
}

const CONTAINERS: Container[] = [
  { name: 'MP4', signature: /^....(?:ftyp|moov|mdat|wide|pnot|free|skip)/s, read: readMp4 },
  { name: 'FLAC', signature: /^fLaC/, read: readFlac, trailer: true },
  { name: 'Ogg', signature: /^OggS/, read: readOgg },
  { name: 'WAV', signature: /^(?:RIFF|RF64|BW64)....WAVE/s, read: readRiff },
  { name: 'AVI', signature: /^RIFF....AVI/s, read: readRiff },
  { name: 'AIFF', signature: /^FORM....AIF[FC]/s, read: readAiff },
  // eslint-disable-next-line no-control-regex -- a signature is bytes
  { name: 'Matroska', signature: /^\x1a\x45\xdf\xa3/, read: readMatroska },
  { name: 'ASF', signature: /^\x30\x26\xb2\x75\x8e\x66/, read: readAsf },
  { name: "Monkey's Audio", signature: /^MAC /, library: 'ape', trailer: true },
  { name: 'WavPack', signature: /^wvpk/, library: 'wv', trailer: true },
  { name: 'Musepack', signature: /^MP(?:CK|\+)/, read: readMusepack, trailer: true },
  { name: 'DSF', signature: /^DSD /, library: 'dsf' },
  { name: 'DSDIFF', signature: /^FRM8/, library: 'dff' },
];

/** Refuses endless runs of tiny parts. */
const MAX_READS = 100_000;

let library: Promise<typeof import('./library.js')> | undefined;
let exif: Promise<typeof import('../exif/image.js')> | undefined;
let xmp: Promise<typeof import('../lib/xmp/properties.js')> | undefined;

/** Where the ID3v2 tags at the start lie, and where the content behind them begins. */
function leadingTags(file: Bytes): { offsets: number[]; start: number } {
  const offsets = [];
  let start = 0;
  for (
    let length;
    offsets.length < 16 && (length = id3Length(file.read(start, 10)));
    start += length
  ) {
    offsets.push(start);
  }
  return { offsets, start };
}

/** Reads a file by what it holds, whatever it is called. */
export async function readMedia(source: MinedFile, context: ReadingContext): Promise<MinerResult> {
  const { limits } = context;
  const file = buffered(source, MAX_READS);
  const found = new Findings(context);
  const { offsets, start } = leadingTags(file);
  const magic = latin1(file.read(start, 12), 0, 12);
  const container = CONTAINERS.find(({ signature }) => signature.test(magic));
  const part = `${container?.name ?? 'MPEG'} file`;
  found.stream.container = container?.name;

  // A container's own tags outrank an ID3v2 tag that was put in front of it.
  found.attempt(part, () => container?.read?.(file, found, start));
  found.attempt(part, () => {
    for (const offset of offsets) readId3v2(file, offset, found);
    const end = !container || container.trailer ? readTrailer(file, found) : file.size;
    if (container || start > file.size) return;
    const mayBeMpeg = source.mime.startsWith('audio/');
    if (mayBeMpeg && readMpegAudio(file, start, end, found)) return;
    found.report('it holds no audio or video of a known format');
  });
  if (container?.library) {
    const { readWithLibrary } = await (library ??= import('./library.js'));
    await readWithLibrary(file, start, container.library, found);
  }
  if (found.xmp) {
    const { readXmp } = await (xmp ??= import('../lib/xmp/properties.js'));
    found.described.push(readXmp(found.xmp, limits, (cause) => found.report(`XMP: ${cause}`)));
  }
  if (found.exif) {
    const { readExifBlock } = await (exif ??= import('../exif/image.js'));
    found.described.push(readExifBlock(found.exif, context));
  }
  return found.result();
}
