/** What subtitles and lyrics say, without their timings and styles. */
import { decodeHTML } from 'entities/decode';
import type { StreamReader } from '../../src/model/text-format.js';
import { htmlTextWriter } from '../lib/html-text.js';
import { inPieces, lastLineEnd, lastParagraphEnd, writeDecoded } from '../lib/text-stream.js';

const TIME = String.raw`\d+:\d\d(?::\d\d)?(?:[.,:]\d+)?`;
const TIMING = String.raw`[ \t]*${TIME} *(?:-+>|,) *${TIME}.*`;
/** SubRip numbers its cues. WebVTT may name them, in the first line of a block. */
const NUMBERED_TIMING = new RegExp(String.raw`^(?:[ \t]*\d+[ \t]*\n)?${TIMING}`, 'gm');
const NAMED_TIMING = new RegExp(String.raw`(?<=^\n?|\n\n)(?:.+\n)?${TIMING}`, 'g');
const VTT_SETTINGS = /^(?:WEBVTT|STYLE|REGION)\b.*(?:\n(?!.*-->).+)*|^NOTE\b/gm;
const LYRICS_MARKS = new RegExp(String.raw`\[${TIME}\]|^\[[a-z]+:(?=.*\]$)`, 'gm');
const TAG = /<\/?[a-z\d][^<>\n]*>|\{[^{}\n]*\}/gi;

const withoutTags = (cues: string): string =>
  decodeHTML(
    cues
      .replace(/<v(?:\.\S+)? ([^<>\n]*)>/g, '$1: ')
      .replace(/<br ?\/?>|\[br\]|\|/gi, '\n')
      .replace(TAG, ''),
  );

/** The text is the last of an event's ten fields. Between `\p1` and `\p0` it is a drawing. */
const subStationText = (piece: string): string =>
  Array.from(piece.matchAll(/^Dialogue:(?:[^,\n]*,){9}(.*)/gm), ([, text = '']) =>
    text
      .replace(/\{[^{}]*\\p[1-9][^{}]*\}[^{]*/g, '')
      .replace(/\{[^{}]*\}/g, '')
      .replace(/\\[Nnh]/g, ' '),
  ).join('\n');

function textOf(piece: string, extension: string): string {
  if (extension === 'ass' || extension === 'ssa') return subStationText(piece);
  const cues =
    extension === 'vtt' ? piece.replace(VTT_SETTINGS, '').replace(NAMED_TIMING, '') : piece;
  return withoutTags(cues.replace(NUMBERED_TIMING, '').replace(LYRICS_MARKS, ''));
}

export const usedName = ({ extension }: { extension: string }): string => extension;

export const readStream: StreamReader = ({ chunks, extension }, sink, context) => {
  if (/^sa?mi$/.test(extension)) return writeDecoded(chunks, context, sink, htmlTextWriter(sink));
  const writer = inPieces(
    /^(?:ass|ssa|lrc)$/.test(extension) ? lastLineEnd : lastParagraphEnd,
    (piece) => {
      const text = textOf(piece, extension).trim();
      sink.write(`${text.replace(/\n{2,}/g, '\n')}\n`);
    },
  );
  return writeDecoded(chunks, context, sink, writer);
};
