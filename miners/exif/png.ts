import { inflateSync } from 'node:zlib';
import { codeOf } from '../../src/model/errors.js';
import {
  exactly,
  expectSignature,
  inMemory,
  latin1,
  refuse,
  terminatedText,
  untilNul,
} from '../lib/binary/bytes.js';
import type { Bytes } from '../lib/binary/bytes.js';
import type { Findings } from './findings.js';
import { walkResources } from './photoshop.js';
import { addExif } from './tiff.js';

/** The length, type and checksum around a chunk's content. */
const FRAME = 12;

function inflate(compressed: Buffer, found: Findings): Buffer {
  let text: Buffer;
  try {
    text = inflateSync(compressed, { maxOutputLength: found.allowance + 1 });
  } catch (error) {
    if (codeOf(error) === 'ERR_BUFFER_TOO_LARGE') {
      // The work was done, so it counts: a second bomb is refused at once.
      found.spend(found.allowance);
      found.spend(1);
    }
    refuse('damaged: compressed text cannot be unpacked');
  }
  found.spend(text.length);
  return text;
}

/** ImageMagick keeps a block as text: its name, its length, then lines of hexadecimal digits. */
function addProfile(kind: string, text: Buffer, found: Findings): void {
  const digits = text.toString('latin1').replace(/^\n?[^\n]*\n\s*\d+\s/, '');
  const block = Buffer.from(digits.replace(/\s+/g, ''), 'hex');
  const label = block.toString('latin1', 0, 14);
  if (kind === 'xmp') found.xmp.push(block);
  else if (label.startsWith('http:')) found.xmp.push(block.subarray(block.indexOf(0) + 1));
  else if (kind === 'exif' || kind === 'app1') addExif(block, found);
  else if (label.startsWith('\x1c')) found.iptc.push(block);
  else walkResources(inMemory(block.subarray(label.startsWith('Photoshop') ? 14 : 0)), found);
}

function textOf(type: string, rest: Buffer, found: Findings): Buffer {
  if (type === 'tEXt') return rest;
  if (type === 'zTXt') return inflate(rest.subarray(1), found);
  // A compression flag and method, a language and a translated keyword come first.
  const text = rest.subarray(rest.indexOf(0, rest.indexOf(0, 2) + 1) + 1);
  return rest[0] ? inflate(text, found) : text;
}

function addText(type: string, content: Buffer, found: Findings): void {
  const keyword = untilNul(content).toString('latin1', 0, 79);
  const profile = /^Raw profile type (.*)/.exec(keyword)?.[1]?.toLowerCase();
  if (profile && !/^(exif|app1|xmp|iptc|8bim)$/.test(profile)) return;
  const text = textOf(type, content.subarray(keyword.length + 1), found);
  if (profile) addProfile(profile, text, found);
  else if (keyword === 'XML:com.adobe.xmp') found.xmp.push(text);
  else found.addText(keyword, terminatedText(text));
}

/**
 * Where the run of image chunks with this header ends. They must be adjacent and encoders make
 * them equally long, so a bisection saves reading thousands of headers.
 */
function endOfRun(bytes: Bytes, start: number, header: Buffer): number {
  const stride = FRAME + header.readUInt32BE(0);
  let known = 0;
  for (let beyond = Math.floor((bytes.size - start) / stride); beyond - known > 1;) {
    const middle = Math.floor((known + beyond) / 2);
    if (bytes.read(start + middle * stride, 8).equals(header)) known = middle;
    else beyond = middle;
  }
  return start + (known + 1) * stride;
}

export function walkPng(bytes: Bytes, found: Findings): void {
  expectSignature(bytes, /^\x89PNG/, 'PNG');
  for (let at = 8; ;) {
    const header = exactly(bytes, at, 8, 'the file');
    const length = header.readUInt32BE(0);
    const type = latin1(header, 4);
    if (type === 'IEND') return;
    if (!/^[a-z]{4}$/i.test(type)) refuse(`damaged: no chunk starts at byte ${at}`);
    if (type === 'IHDR') {
      const size = exactly(bytes, at + 8, 8, 'the header');
      found.size ??= { width: size.readUInt32BE(0), height: size.readUInt32BE(4) };
    } else if (/^(tEXt|zTXt|iTXt|e[xX]If)$/.test(type)) {
      found.attempt('PNG', () => {
        const content = exactly(bytes, at + 8, length, 'the file');
        found.spend(length);
        if (type.endsWith('If')) addExif(content, found);
        else addText(type, content, found);
      });
    }
    at = type === 'IDAT' ? endOfRun(bytes, at, header) : at + FRAME + length;
  }
}
