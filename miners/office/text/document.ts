import type { TextSink } from '../../../src/model/document-text.js';
import type { Limits } from '../../../src/model/limits.js';
import type { MinedFile } from '../../../src/model/miner.js';
import { refuse } from '../../lib/binary/bytes.js';
import { chunksOf } from '../../lib/binary/chunks.js';
import { draining, readPart, TextFlow } from '../../lib/text-flow.js';
import { streamXml } from '../../lib/xml/stream.js';
import { refuseCompoundFile } from '../document.js';
import { writeEpubText } from './epub.js';
import { odfListener, writeOdfText } from './odf.js';
import { mainPartOf, writeOoxmlText } from './ooxml.js';
import { Package } from './package.js';

/** iWork's own formats are not read, but up to 2009 it could save the pages as a PDF too. */
const IWORK_PREVIEW = 'QuickLook/Preview.pdf';

async function writeFlatOdfText(file: MinedFile, sink: TextSink, depth: number): Promise<void> {
  const flow = new TextFlow(sink);
  const chunks = draining(chunksOf(file), sink);
  await readPart(sink, 'the document', () => streamXml(chunks, depth, odfListener(flow, sink)));
  flow.end();
}

/** The entries tell the format, as a file may be misnamed. */
export async function writeDocumentText(
  file: MinedFile,
  sink: TextSink,
  limits: Limits,
): Promise<void> {
  refuseCompoundFile(file);
  if (file.mime.endsWith('-flat-xml')) return writeFlatOdfText(file, sink, limits.depth);
  const source = new Package(file, sink, limits);
  const { zip } = source;
  if (file.mime.startsWith('application/vnd.apple.')) {
    if (zip.has(IWORK_PREVIEW)) await source.embed(IWORK_PREVIEW);
    return;
  }
  if (zip.isDamaged) sink.problem('the zip directory is missing: the file is cut or damaged');
  const main = await mainPartOf(source);
  if (main) return writeOoxmlText(source, main);
  if (zip.has('content.xml') || zip.has('encrypted-package'))
    return writeOdfText(source, file.mime);
  if (file.mime === 'application/epub+zip' || zip.has('META-INF/container.xml'))
    return writeEpubText(source);
  refuse('the zip archive holds no document');
}
