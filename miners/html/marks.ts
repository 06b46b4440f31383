/** Finds the last place of a page that can hold metadata, looking at two bytes in every four. */
const MARKS = ['<meta', 'ld+json'].map((mark) => Buffer.from(mark));

/** Puts letters in lower case, and leaves `<` and `+` as they are. */
const LOWER = 0x20202020;

const [META, JSON_LD] = MARKS.map((mark) => mark.readInt32BE(0));

/** For each pair of bytes, 1 more than its place in a mark. One of a mark's first four is looked at. */
const PLACES = new Uint8Array(2 ** 16);
for (const mark of MARKS) for (let at = 0; at < 4; at++) PLACES[mark.readUInt16BE(at)] = at + 1;

/** Where the last `<meta` or `ld+json` starts, in any letter case; at least 2. */
export function lastMark(page: Buffer): number {
  const view = new DataView(page.buffer, page.byteOffset, page.length);
  const last = page.length - 4;
  for (let at = page.length - 2; at > 2; at -= 4) {
    const place = PLACES[view.getUint16(at) | (LOWER & 0xffff)];
    if (!place) continue;
    const start = at + 1 - place;
    const word = start <= last && view.getInt32(start) | LOWER;
    if (word !== META && word !== JSON_LD) continue;
    if (/^(?:<meta|ld\+json)/i.test(page.toString('latin1', start, start + 7))) return start;
  }
  return 2;
}
