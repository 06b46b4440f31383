import { readFileSync } from 'node:fs';
import { URL } from 'node:url';

/**
 * A playable file of one second, by its extension; fixtures/media/make.sh lists them. Each has the
 * title `Dünen`, the artist `Artist` and the comment `Comment`. Videos are 32x16.
 */
export const sample = (extension) =>
  readFileSync(new URL(`../fixtures/media/sample.${extension}`, import.meta.url));

/** Joins buffers, byte values, Latin-1 strings and lists of them. */
export const bytes = (...parts) =>
  Buffer.concat(
    parts.flat(Infinity).map((part) => {
      if (typeof part === 'string') return Buffer.from(part, 'latin1');
      return typeof part === 'number' ? Buffer.of(part) : part;
    }),
  );

export const zeros = (length) => Buffer.alloc(length);
export const utf8 = (text) => Buffer.from(text);
export const be = (value, width = 4) =>
  Buffer.from(value.toString(16).padStart(width * 2, '0'), 'hex');
export const le = (value, width = 4) => be(value, width).reverse();
export const syncsafe = (value) => bytes([21, 14, 7, 0].map((shift) => (value >> shift) & 0x7f));

/** An ID3v2 tag of `[id, body, flags]` frames. A string body is written as text. */
export function id3v2(frames, { version = 4, flags = 0, transform = (all) => all } = {}) {
  const written = frames.map(([id, content, frameFlags = 0]) => {
    const encoded = () =>
      version === 4
        ? bytes(3, utf8(content))
        : bytes(1, Buffer.from(`\ufeff${content}`, 'utf16le'));
    const body = typeof content === 'string' ? encoded() : content;
    if (version === 2) return bytes(id, be(body.length, 3), body);
    return bytes(id, (version === 4 ? syncsafe : be)(body.length), 0, frameFlags, body);
  });
  const all = transform(bytes(written));
  return bytes('ID3', version, 0, flags, syncsafe(all.length), all);
}

export const id3v1 = ({ title = '', artist = '', year = '', track = 0, genre = 255 }) =>
  bytes(
    'TAG',
    title.padEnd(30, '\0'),
    artist.padEnd(60, '\0'),
    year.padEnd(33, '\0'),
    track,
    genre,
  );

export function apeTag(items) {
  const body = bytes(
    Object.entries(items).map(([key, text]) => [le(utf8(text).length), le(0), key, 0, utf8(text)]),
  );
  return bytes(
    body,
    'APETAGEX',
    le(2000),
    le(body.length + 32),
    le(Object.keys(items).length),
    zeros(12),
  );
}

/** Silent MPEG-1 layer 3 frames of 24 ms each, mono at 48 kHz and 32 or 64 kbit/s. */
export const mp3Frames = (count, kilobits = 32) =>
  bytes(
    Array(count).fill(
      bytes(0xff, 0xfb, kilobits === 32 ? 0x14 : 0x54, 0xc0, zeros(kilobits * 3 - 4)),
    ),
  );

/** An MP3 of 1.2 seconds. */
export const mp3 = (frames = [], options = {}) => bytes(id3v2(frames, options), mp3Frames(50));

/** The FLAC sample with `KEY=value` comments in place of its own. */
export function flac(comments) {
  const source = sample('flac');
  const body = bytes(
    le(0),
    le(comments.length),
    comments.map((text) => [le(utf8(text).length), utf8(text)]),
  );
  const audio = source.subarray(source.indexOf(Buffer.of(0xff, 0xf8), 42));
  return bytes(source.subarray(0, 42), 0x84, be(body.length, 3), body, audio);
}

export function box(type, ...parts) {
  const body = bytes(parts);
  return bytes(be(body.length + 8), type, body);
}

export const mp4Text = (text) => box('data', be(1), be(0), utf8(text));

/** The headers of a 1920x1080 movie with a time scale of 1000. `parts` go into its `moov` box. */
export function movieBox({ ticks = 2000, created = 0, tables = [] } = {}, ...parts) {
  const clock = [zeros(4), be(created), be(created), be(1000), be(ticks)];
  const entry = box('avc1', zeros(24), be(1920, 2), be(1080, 2), zeros(50));
  const media = box(
    'mdia',
    box('mdhd', clock, zeros(4)),
    box('hdlr', zeros(8), 'vide', zeros(13)),
    box('minf', box('stbl', box('stsd', be(0), be(1), entry), tables)),
  );
  const track = box('trak', box('tkhd', zeros(12), be(1), zeros(68)), media);
  return box('moov', box('mvhd', clock, zeros(80)), track, parts);
}

export const FILE_TYPE = box('ftyp', 'isom', be(0), 'isom');

export function chunk(id, ...parts) {
  const body = bytes(parts);
  return bytes(id, le(body.length), body, zeros(body.length % 2));
}

/** A Matroska element; `id` is in hexadecimal. */
export function element(id, ...parts) {
  const body = bytes(parts);
  return bytes(Buffer.from(id, 'hex'), be(0x10000000 + body.length), body);
}
