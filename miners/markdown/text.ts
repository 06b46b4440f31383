/** Markdown as it reads once it is rendered. */
import { Marked } from 'marked';
import type { TextSink } from '../../src/model/document-text.js';
import type { MinedFile, MinerContext } from '../../src/model/miner.js';
import { looksLikeText } from '../../src/text/looks-like-text.js';
import { refuse } from '../lib/binary/bytes.js';
import { chunksOf } from '../lib/binary/chunks.js';
import { writeHtmlText } from '../lib/html-text.js';
import { inPieces, lastLineEnd, lastParagraphEnd, writeDecoded } from '../lib/text-stream.js';

const FRONT_MATTER =
  /^\s*(---|\+\+\+)[ \t]*\n(?=(?:#.*\n)*[\w"'][^\n:=]*[:=])([^]*?)\n(?:\1|\.\.\.)[ \t]*(?:\n|$)/;
const KEY_OR_DASH =
  /^[ \t]*(?:- +)?(?:["']?[\p{L}\p{N}_ .-]+["']? *(?::(?= |$)|=) *(?:[|>][+-]?$)?)?/gmu;
/** A footnote of one word would be taken for a link's target. */
const FOOTNOTE = /^\[\^[^\]\s]+\]:/gm;
/** The parser reads a nested list once for each level, so deeper ones are laid flat. */
const DEEP_INDENT = /^([ \t]{40})[ \t]+/gm;
/** A longer file is rendered in pieces. */
const PIECE = 2 ** 18;

const markdown = new Marked({ breaks: true });

const valuesOf = (frontMatter: string): string =>
  frontMatter.replace(KEY_OR_DASH, '').replace(/["[\]{}]/g, '');

/** Undefined if quotes or lists are nested too deep for the parser's stack. */
function rendered(body: string): string | undefined {
  try {
    return markdown.parse(body, { async: false });
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

export async function writeMarkdownText(
  file: MinedFile,
  sink: TextSink,
  context: MinerContext,
): Promise<void> {
  if (!looksLikeText(file.head)) refuse('not a text file, as this format must be');
  let isFirst = true;
  const render = (piece: string): void => {
    const [frontMatter = '', , keys] = (isFirst && FRONT_MATTER.exec(piece)) || [];
    isFirst = false;
    if (keys) sink.write(`${valuesOf(keys)}\n`);
    const body = piece.slice(frontMatter.length).replace(FOOTNOTE, '').replace(DEEP_INDENT, '$1');
    const html = rendered(body);
    if (html === undefined) sink.write(body);
    else writeHtmlText(html, sink);
  };
  const lastEnd = (text: string): number =>
    text.length > PIECE ? lastParagraphEnd(text) || lastLineEnd(text) : 0;
  await writeDecoded(chunksOf(file), context, sink, inPieces(lastEnd, render));
}
