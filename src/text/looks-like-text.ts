import { wideEncodingOf } from './decode.js';
import type { WideEncoding } from './decode.js';

const SAMPLE = 8192;
/** Backspace, bell and escape are left out: logs and manual pages have them. */
// eslint-disable-next-line no-control-regex -- these control codes mark a binary file
const CONTROLS = /[\0-\x06\x0e-\x19\x1c-\x1f]/g;
const NO_CHARACTERS = /[\p{Cn}\p{Co}\p{Cs}\ufffd]/gu;
/** All but the usual scripts and signs. Four in ten random pairs of bytes are among these. */
const UNUSUAL =
  /[^\t\n\r -~\xa0-\u0e7f\u1e00-\u206f\u3000-\u30ff\u4e00-\u9fff\uac00-\ud7a3\uff01-\uff9f]/g;

const countIn = (text: string, pattern: RegExp): number => text.match(pattern)?.length ?? 0;

const startOf = (head: Buffer, encoding: string): string =>
  new TextDecoder(encoding).decode(head.subarray(0, SAMPLE), { stream: true });

/** As `wideEncodingOf`, and also UTF-16 without a mark in a script other than Latin. */
export function wideEncodingOfText(head: Buffer): WideEncoding | undefined {
  if (/^(?:(?!\0\0)[^]{2}\0\0){4}/.test(head.toString('latin1', 0, 16))) return 'utf-32le';
  const known = wideEncodingOf(head.subarray(0, head.length & ~1));
  if (known || !head.subarray(0, SAMPLE).includes(0)) return known;
  return (['utf-16le', 'utf-16be'] as const).find((encoding) => {
    const text = startOf(head, encoding);
    const hasBytePairs =
      countIn(head.toString('latin1', 0, SAMPLE), /[a-z ]{8}/g) > text.length / 40;
    return /[ \n]/.test(text) && !hasBytePairs && countIn(text, UNUSUAL) <= text.length / 100;
  });
}

/** Whether the start of a file is text in some encoding. A stray control code does not spoil it. */
export function looksLikeText(head: Buffer): boolean {
  const wide = wideEncodingOfText(head);
  if (wide?.startsWith('utf-32')) {
    const units = Array.from({ length: Math.min(head.length >> 2, 256) }, (_, at) =>
      wide === 'utf-32le' ? head.readUInt32LE(at * 4) : head.readUInt32BE(at * 4),
    );
    return units.every((unit) => unit > 6 && unit <= 0x10ffff);
  }
  const text = wide ? startOf(head, wide) : head.toString('latin1', 0, SAMPLE);
  // A crash leaves a run of zeros in a log.
  const sample = text.replace(/(?<=\n)\0{8,}/, '');
  const odd = countIn(sample, CONTROLS) + (wide ? countIn(sample, NO_CHARACTERS) : 0);
  // One in ten random bytes is such a code.
  return sample.length > 0 && odd <= Math.max(sample.length / 200, sample.length > 20 ? 2 : 0);
}
