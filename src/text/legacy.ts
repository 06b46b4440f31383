/** Text whose bytes name no encoding, or claim Latin-1 whatever they hold. */
import { isUtf8 } from 'node:buffer';
import { decodeAs, detectCodePage } from './code-pages.js';
import { lookOf } from './western.js';

/** Where the config's `encoding` comes from: a miner's or a scribe's context. */
export interface EncodingSource {
  readonly encoding?: string;
}

export interface Decoded {
  /** With a fault, Windows-1252 if that is close, and else U+FFFD for each byte outside ASCII. */
  text: string;
  /** Why the text may be wrong, and the remedy. It reads on from the name of a key or a line. */
  fault?: string;
}

export const UNKNOWN_ENCODING =
  'is in an encoding that the file does not name; save it as UTF-8, or set encoding in the config';

/** Windows-1252 at 0x80 to 0x9f, where Node 20's TextDecoder gives Latin-1 control codes. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

const UTF_8 =
  /[\xc2-\xdf][\x80-\xbf]|\xe0[\xa0-\xbf][\x80-\xbf]|\xed[\x80-\x9f][\x80-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]{2}|\xf0[\x90-\xbf][\x80-\xbf]{2}/g;
/** Latin letters, punctuation and emoji. Other sequences occur by chance, such as the bytes of `ß“`. */
const WESTERN_UTF_8 = /[\xc2-\xc5][\x80-\xbf]|\xe2[\x80-\x84][\x80-\xbf]|\xf0\x9f[\x80-\xbf]{2}/g;

/** A letter of another script inside a Latin word, as in `Cafй`. */
const OTHER_SCRIPT = /[\u0370-\u06ff\u0e00-\u0e7f]+/g;

export const fromWindows1252 = (latin1: string): string =>
  latin1.replace(/[\x80-\x9f]/g, (char) => WINDOWS_1252.charAt(char.charCodeAt(0) - 0x80));

const foreignBytesIn = (latin1: string): number => latin1.replace(/[^\x80-\xff]+/g, '').length;

/** Legacy text holds a UTF-8 sequence now and then by chance, but not mostly. */
export function isMostlyUtf8(latin1: string): boolean {
  const strays = foreignBytesIn(latin1.replace(UTF_8, ''));
  return foreignBytesIn(latin1) - strays >= Math.max(6, 4 * strays);
}

/** Reads the `sequences` as UTF-8, and what lies between them with `decodeRest`. */
function decodeMixed(
  latin1: string,
  sequences: RegExp,
  decodeRest: (latin1: string) => string,
): string {
  let text = '';
  let at = 0;
  for (const { 0: sequence, index } of latin1.matchAll(sequences)) {
    text += decodeRest(latin1.slice(at, index)) + Buffer.from(sequence, 'latin1').toString();
    at = index + sequence.length;
  }
  return text + decodeRest(latin1.slice(at));
}

/** Strict UTF-8 first, as real files often hold it whatever they declare; stray bytes are Windows-1252. */
export function decodeUtf8OrLegacy(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  const latin1 = bytes.toString('latin1');
  return decodeMixed(latin1, isMostlyUtf8(latin1) ? UTF_8 : WESTERN_UTF_8, fromWindows1252);
}

/** Whether a code page puts its script only into Latin words, which shows them to be Western. */
function garblesLatin(text: string): boolean {
  const runs = [...text.matchAll(OTHER_SCRIPT)];
  const isInLatinWord = ({ 0: run, index }: RegExpExecArray): boolean =>
    run.length < 3 && /[a-z]/i.test(text.charAt(index - 1) + text.charAt(index + run.length));
  return runs.length > 0 && runs.every(isInLatinWord);
}

/**
 * Decodes one value or line: as UTF-8, in which a stray byte spoils only itself; else in the code
 * page that is detected safely; else in the config's `encoding`; else as Windows-1252, with a fault
 * unless the text looks Western.
 *
 * `source.encoding` is looked at only for bytes that are not UTF-8, so that only such files are
 * mined again when it changes. `sample` is all the text of the same origin, such as a tag's values
 * joined by line feeds: more text makes detection safe more often.
 */
export function decodeLegacy(bytes: Buffer, source: EncodingSource, sample = bytes): Decoded {
  if (isUtf8(bytes)) return { text: bytes.toString() };
  const { encoding } = source;
  const latin1 = bytes.toString('latin1');
  if (isMostlyUtf8(latin1)) {
    const decodeStrays = (rest: string): string =>
      encoding ? decodeAs(Buffer.from(rest, 'latin1'), encoding) : fromWindows1252(rest);
    return { text: decodeMixed(latin1, UTF_8, decodeStrays) };
  }
  const whole = sample.toString('latin1');
  const isLatin = !/[\x80-\xff][@-~]?[\x80-\xff][@-~]?[\x80-\xff]/.test(whole);
  const detected = isLatin ? undefined : detect(sample, encoding);
  const codePage = detected ?? encoding;
  if (codePage) {
    const text = decodeAs(bytes, codePage);
    if (garblesLatin(text)) return { text: decodeUtf8OrLegacy(bytes) };
    const isBroken = !detected && text.includes('\ufffd');
    return isBroken
      ? { text, fault: `is not in ${codePage}, the config's encoding; save it as UTF-8` }
      : { text };
  }
  const text = decodeUtf8OrLegacy(bytes);
  const look = lookOf(latin1.replace(WESTERN_UTF_8, 'a'));
  if (look === 'western') return { text };
  const rest = look === 'other-latin' ? text : latin1.replace(/[\x80-\xff]/g, '\ufffd');
  return { text: rest, fault: UNKNOWN_ENCODING };
}

let last: { sample: Buffer; encoding?: string; detected?: string } | undefined;

/** The values of one sample come one after another, so its answer is kept. */
function detect(sample: Buffer, encoding: string | undefined): string | undefined {
  if (!last?.sample.equals(sample) || last.encoding !== encoding) {
    last = { sample: Buffer.from(sample), encoding, detected: detectCodePage(sample, encoding) };
  }
  return last.detected;
}
