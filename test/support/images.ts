// Builders of small image files. The containers are valid; only PNG and GIF hold real pixels.
import { crc32, deflateSync } from 'node:zlib';

/** Joins buffers, lists of bytes, and strings of one byte a character. */
export const bytes = (...parts) =>
  Buffer.concat(
    parts.map((part) => Buffer.from(part, typeof part === 'string' ? 'latin1' : undefined)),
  );

export const be = (size, value) => Buffer.from(value.toString(16).padStart(size * 2, '0'), 'hex');
export const le = (size, value) => be(size, value).reverse();
const padded = (content) => bytes(content, content.length % 2 ? [0] : []);

export const TAGS = {
  ...{ SubfileType: 0xfe, ImageWidth: 0x100, ImageHeight: 0x101, ImageDescription: 0x10e },
  ...{ Make: 0x10f, Model: 0x110, Artist: 0x13b, SubIFD: 0x14a, XMP: 0x2bc, Rating: 0x4746 },
  ...{ Copyright: 0x8298, IPTC: 0x83bb, Photoshop: 0x8649, Exif: 0x8769, GPS: 0x8825 },
  ...{ DateTimeOriginal: 0x9003, CreateDate: 0x9004, OffsetTimeOriginal: 0x9011 },
  ...{ UserComment: 0x9286, XPTitle: 0x9c9b, XPAuthor: 0x9c9d, XPKeywords: 0x9c9e },
  ...{ ExifImageWidth: 0xa002, ExifImageHeight: 0xa003, DefaultCropSize: 0xc620 },
  ...{ GPSLatitudeRef: 1, GPSLatitude: 2, GPSLongitudeRef: 3, GPSLongitude: 4 },
};

/**
 * A TIFF structure of tags by name or number. A value is a string, a whole number, a list of
 * [numerator, denominator], a Buffer, `{ type, count, data }`, or an object for a directory below.
 * `gap` bytes lie between the header and everything else.
 */
export function tiff(
  tags,
  { bigEndian = false, big = false, magic = big ? 43 : 42, gap = '' } = {},
) {
  const int = bigEndian ? be : le;
  const word = big ? 8 : 4;
  const parts = [bytes(gap)];
  let end = 2 * word + gap.length;
  function append(content) {
    parts.push(padded(content));
    end += parts.at(-1).length;
    return end - parts.at(-1).length;
  }
  function encode(value) {
    if (typeof value === 'string') return encode({ type: 2, data: Buffer.from(`${value}\0`) });
    if (typeof value === 'number') return { type: 4, count: 1, data: int(4, value) };
    if (Buffer.isBuffer(value)) return encode({ type: 7, data: value });
    if (Array.isArray(value)) {
      return { type: 5, count: value.length, data: bytes(...value.flat().map((n) => int(4, n))) };
    }
    if (value.data) return { count: value.data.length, ...value };
    return { type: big ? 18 : 4, count: 1, data: int(word, directory(value)) };
  }
  function directory(entries) {
    const rows = Object.entries(entries)
      .map(([name, value]) => ({ tag: TAGS[name] ?? Number(name), ...encode(value) }))
      .sort((a, b) => a.tag - b.tag)
      .map(({ tag, type, count, data }) => {
        const field = data.length > word ? int(word, append(data)) : Buffer.concat([data], word);
        return bytes(int(2, tag), int(2, type), int(word, count), field);
      });
    return append(bytes(int(big ? 8 : 2, rows.length), ...rows, int(word, 0)));
  }
  const first = int(word, directory(tags));
  const wordSize = big ? bytes(int(2, 8), [0, 0]) : '';
  return bytes(bigEndian ? 'MM' : 'II', int(2, magic), wordSize, first, ...parts);
}

const DATASETS = {
  ...{ CharacterSet: 0x15a, ObjectName: 0x205, Keywords: 0x219, DateCreated: 0x237 },
  ...{ TimeCreated: 0x23c, Byline: 0x250, Headline: 0x269, Caption: 0x278 },
};

/** An IPTC block. Strings are written as UTF-8, buffers as they are, lists as repeats. */
export const iptc = (datasets) =>
  bytes(
    ...Object.entries(datasets).flatMap(([name, values]) =>
      [values]
        .flat()
        .map((value) => Buffer.from(value))
        .map((value) => bytes([0x1c], be(2, DATASETS[name]), be(2, value.length), value)),
    ),
  );

export const photoshopResource = (id, content) =>
  bytes('8BIM', be(2, id), [0, 0], be(4, content.length), padded(content));

const NAMESPACES = {
  dc: 'http://purl.org/dc/elements/1.1/',
  xmp: 'http://ns.adobe.com/xap/1.0/',
  xmpNote: 'http://ns.adobe.com/xmp/note/',
  exif: 'http://ns.adobe.com/exif/1.0/',
  photoshop: 'http://ns.adobe.com/photoshop/1.0/',
};

/** An XMP packet with one description, of the given property elements and attributes. */
export function xmp(elements, attributes = '') {
  const declared = Object.entries(NAMESPACES).map(([prefix, uri]) => `xmlns:${prefix}="${uri}"`);
  return Buffer.from(`<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?>
<x:xmpmeta xmlns:x="adobe:ns:meta/">
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description rdf:about="" ${declared.join(' ')} ${attributes}>
${elements}
</rdf:Description></rdf:RDF></x:xmpmeta>
${' '.repeat(40)}<?xpacket end="w"?>`);
}

export const xmpTitle = (title) =>
  xmp(`<dc:title><rdf:Alt><rdf:li xml:lang="x-default">${title}</rdf:li></rdf:Alt></dc:title>`);

export function segment(marker, ...parts) {
  const content = bytes(...parts);
  return bytes([0xff, marker], be(2, content.length + 2), content);
}

/** The builders below take `exif`, `iptc` and `xmp` blocks, and a size. */
export function jpeg({ exif, iptc, xmp, segments = [], width = 30, height = 20 } = {}) {
  return bytes(
    [0xff, 0xd8],
    exif ? segment(0xe1, 'Exif\0\0', exif) : '',
    xmp ? segment(0xe1, 'http://ns.adobe.com/xap/1.0/\0', xmp) : '',
    iptc ? segment(0xed, 'Photoshop 3.0\0', photoshopResource(0x404, iptc)) : '',
    ...segments,
    segment(0xc0, [8], be(2, height), be(2, width), [1, 1, 0x11, 0]),
    segment(0xda, [1, 1, 0, 0, 63, 0]),
    [0, 0xff, 0xd9],
  );
}

export function chunk(type, ...parts) {
  const typed = bytes(type, ...parts);
  return bytes(be(4, typed.length - 4), typed, be(4, crc32(typed)));
}

/** The pixels come in many chunks, and `chunks` follow them. */
export function png({ exif, xmp, chunks = [], width = 30, height = 20 } = {}) {
  const pixels = deflateSync(Buffer.alloc((width + 1) * height), { level: 0 });
  const data = [];
  for (let at = 0; at < pixels.length; at += 100) {
    data.push(chunk('IDAT', pixels.subarray(at, at + 100)));
  }
  return bytes(
    '\x89PNG\r\n\x1a\n',
    chunk('IHDR', be(4, width), be(4, height), [8, 0, 0, 0, 0]),
    exif ? chunk('eXIf', exif) : '',
    xmp ? chunk('iTXt', 'XML:com.adobe.xmp\0\0\0\0\0', xmp) : '',
    ...data,
    ...chunks,
    chunk('IEND'),
  );
}

export function gif({ xmp, comment, width = 30, height = 20 } = {}) {
  const trailer = [1, ...Array.from({ length: 256 }, (_, index) => 255 - index), 0];
  return bytes(
    ...['GIF89a', le(2, width), le(2, height), [0x80, 0, 0], [0, 0, 0, 255, 255, 255]],
    xmp ? bytes('\x21\xff\x0bXMP DataXMP', xmp, trailer) : '',
    [0x2c, 0, 0, 0, 0, 1, 0, 1, 0, 0, 2, 2, 0x44, 1, 0],
    comment ? bytes([0x21, 0xfe, comment.length], comment, [0]) : '',
    ';',
  );
}

export function webp({ exif, xmp, lossy = false, width = 30, height = 20 } = {}) {
  const part = (type, content) =>
    content ? bytes(type, le(4, content.length), padded(content)) : '';
  const flags = (exif ? 8 : 0) + (xmp ? 4 : 0);
  const content = bytes(
    'WEBP',
    part('VP8X', flags && bytes(le(4, flags), le(3, width - 1), le(3, height - 1))),
    lossy
      ? part('VP8 ', bytes([0x10, 0, 0, 0x9d, 1, 0x2a], le(2, width), le(2, height)))
      : part('VP8L', bytes([0x2f], le(4, width - 1 + (height - 1) * 2 ** 14))),
    part('EXIF', exif),
    part('XMP ', xmp),
  );
  return bytes('RIFF', le(4, content.length), content);
}

export function box(type, ...parts) {
  const content = bytes(...parts);
  return bytes(be(4, content.length + 8), type, content);
}

const fullBox = (type, version, ...parts) => box(type, [version, 0, 0, 0], ...parts);

/** Item 1 is a tile and item 2 the picture. EXIF lies in `mdat`, and XMP in `idat`. */
export function heif({ exif, xmp, brand = 'heic', crop, width = 30, height = 20 } = {}) {
  const ftyp = box('ftyp', brand, be(4, 0), 'mif1', brand);
  const exifItem = exif ? bytes(be(4, 6), 'Exif\0\0', exif) : '';
  const items = [
    exif && { id: 3, type: 'Exif\0', method: 0, at: ftyp.length + 8, length: exifItem.length },
    xmp && { id: 4, type: 'mime\0application/rdf+xml\0', method: 1, at: 0, length: xmp.length },
  ].filter(Boolean);
  const location = ({ id, method, at, length }) =>
    bytes(be(2, id), be(2, method), be(2, 0), be(2, 1), be(4, at), be(4, length));
  const info = ({ id, type }) => fullBox('infe', 2, be(2, id), be(2, 0), type);
  const properties = box(
    'ipco',
    fullBox('ispe', 0, be(4, 512), be(4, 512)),
    fullBox('ispe', 0, be(4, width), be(4, height)),
    crop ? box('clap', ...[...crop, 0, 0].flatMap((side) => [be(4, side), be(4, 1)])) : '',
  );
  const associations = fullBox('ipma', 0, be(4, 2), [0, 1, 1, 1], [0, 2, 2, 0x82, crop ? 0x83 : 0]);
  const meta = [
    fullBox('hdlr', 0, be(4, 0), 'pict', Buffer.alloc(13)),
    fullBox('pitm', 0, be(2, 2)),
    fullBox('iinf', 0, be(2, items.length), ...items.map(info)),
    fullBox('iloc', 1, [0x44, 0], be(2, items.length), ...items.map(location)),
    box('iprp', properties, associations),
    box('idat', xmp ?? ''),
  ];
  return bytes(ftyp, box('mdat', exifItem), fullBox('meta', 0, ...meta));
}

/** Takes tags, not an EXIF block: each directory is a structure of its own. */
export function cr3({ tags: { Exif = {}, GPS = {}, ...first }, xmp }) {
  const uuid = (hex, ...parts) => box('uuid', Buffer.from(hex, 'hex'), ...parts);
  const directories = [box('CMT1', tiff(first)), box('CMT2', tiff(Exif)), box('CMT4', tiff(GPS))];
  return bytes(
    box('ftyp', 'crx ', be(4, 1), 'crx isom'),
    box('moov', uuid('85c0b687820f11e08111f4ce462b6a48', ...directories)),
    xmp ? uuid('be7acfcb97a942e89c71999491e3afac', xmp) : '',
  );
}

export function raf({ exif, xmp, width = 30, height = 20 } = {}) {
  const preview = jpeg({ exif, xmp, width: 3, height: 2 });
  const size = (tag, margin) =>
    bytes(be(2, tag), be(2, 4), be(2, height + margin), be(2, width + margin));
  const records = bytes(be(4, 2), size(0x100, 8), size(0x111, 0));
  const places = [100, preview.length, 100 + preview.length, records.length].map((n) => be(4, n));
  return bytes('FUJIFILMCCD-RAW 0201'.padEnd(84, '\0'), ...places, preview, records);
}
