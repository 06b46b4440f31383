import { htmlTextWriter } from '../../lib/html-text.js';
import { readPart } from '../../lib/text-flow.js';
import { decodeXmlChunks } from '../../lib/xml/stream.js';
import type { Attributes } from '../../lib/xml/stream.js';
import type { Package } from './package.js';

const PAGE_TYPE = /html|xml|oeb1-document/;
const PAGE_NAME = /\.x?html?$/;

/** The pages in reading order, then those that only links lead to, such as notes. */
async function pagesOf(source: Package): Promise<string[]> {
  const { zip } = source;
  const roots = await source.elements('META-INF/container.xml', 'rootfile');
  const opf =
    roots.map((root) => root['full-path'] ?? '').find((name) => zip.has(name)) ??
    zip.nameEndingIn('.opf');
  const items = opf ? await source.elements(opf, 'item', 'itemref') : [];
  const byId = new Map(items.map((item) => [item.id, item]));
  const spine = items.flatMap<Attributes>(({ idref }) => (idref ? (byId.get(idref) ?? []) : []));
  const others = items.filter((item) => item['media-type']?.includes('html'));
  const pages = [...spine, ...others]
    .filter((item) => PAGE_TYPE.test(item['media-type'] ?? 'html'))
    .map(({ href = '' }) => source.resolve(opf ?? '', href));
  return pages.length > 0 ? pages : zip.names.filter((name) => PAGE_NAME.test(name));
}

export async function writeEpubText(source: Package): Promise<void> {
  const { sink } = source;
  // Free books list their fonts here too.
  const references = await source.elements('META-INF/encryption.xml', 'CipherReference');
  const encrypted = new Set(
    references.map(({ URI = '' }) => source.resolve('', URI).toLowerCase()),
  );
  for (const page of await pagesOf(source)) {
    if (!source.isNew(page)) continue;
    if (encrypted.has(page.toLowerCase())) {
      sink.problem('the book is encrypted (DRM)');
      continue;
    }
    const writer = htmlTextWriter(sink);
    await readPart(sink, page, async () => {
      for await (const text of decodeXmlChunks(source.chunks(page))) writer.write(text);
    });
    writer.end();
  }
}
