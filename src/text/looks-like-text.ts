import { wideEncodingOf } from './decode.js';

const SAMPLE = 8192;
/** Backspace, bell and escape are left out: logs and manual pages have them. */
// eslint-disable-next-line no-control-regex -- these control codes mark a binary file
const CONTROLS = /[\0-\x06\x0e-\x19\x1c-\x1f]/g;
const NO_CHARACTERS = /[\p{Cn}\p{Co}\p{Cs}\ufffd]/gu;

const countIn = (text: string, pattern: RegExp): number => text.match(pattern)?.length ?? 0;

/** Whether the start of a file is text in some encoding. A stray control code does not spoil it. */
export function looksLikeText(head: Buffer): boolean {
  const wide = wideEncodingOf(head);
  if (wide?.startsWith('utf-32')) {
    const units = Array.from({ length: Math.min(head.length >> 2, 256) }, (_, at) =>
      wide === 'utf-32le' ? head.readUInt32LE(at * 4) : head.readUInt32BE(at * 4),
    );
    return units.every((unit) => unit > 6 && unit <= 0x10ffff);
  }
  const text = wide
    ? new TextDecoder(wide).decode(head.subarray(0, SAMPLE), { stream: true })
    : head.toString('latin1', 0, SAMPLE);
  // One in ten random bytes is such a code. A crash leaves a run of zeros in a log.
  const sample = text.replace(/(?<=\n)\0{8,}/, '');
  const odd = countIn(sample, CONTROLS) + (wide ? countIn(sample, NO_CHARACTERS) : 0);
  return sample.length > 0 && odd <= Math.max(sample.length / 200, sample.length > 20 ? 1 : 0);
}
