/** The pictures that packages hold of themselves: thumbnails and covers. */
import { posix } from 'node:path';
import { unescape } from 'node:querystring';
import type { Limits } from '../../src/model/limits.js';
import type { MinedFile, Preview } from '../../src/model/miner.js';
import { bitmapWithin } from '../lib/picture/bitmap.js';
import type { XmlElement } from '../lib/xml/parse.js';
import { packageName } from './epub.js';
import { childOf, Parts } from './parts.js';
import { Zip } from './zip.js';

/** OpenDocument, and iWork since 2013 and before. */
const THUMBNAILS = [
  'Thumbnails/thumbnail.png',
  'preview.jpg',
  'QuickLook/Thumbnail.jpg',
  'QuickLook/Thumbnail.png',
];
const IMAGE_NAME = /\.(jpe?g|png|webp|gif|avif)$/i;

/** The part that a link in another part names. */
function resolve(from: string, link: string | undefined): string | undefined {
  return link && posix.resolve('/', posix.dirname(from), unescape(link.replace(/#.*/, '')));
}

function ooxmlThumbnail(parts: Parts): string | undefined {
  const relations = parts.xml('_rels/.rels')?.children ?? [];
  const relation = relations.find(({ attributes }) => attributes.Type?.endsWith('/thumbnail'));
  return resolve('', relation?.attributes.Target);
}

/** The picture on a page that shows the cover. */
function imageOn(parts: Parts, page: string | undefined): string | undefined {
  if (!page || !parts.zip.has(page)) return undefined;
  const tag = /<(?:img|image)\s[^<>]*?(?:src|href)=["']([^"'<>]+)/;
  return resolve(page, tag.exec(parts.zip.read(page).toString())?.[1]);
}

function epubCover(parts: Parts): string | undefined {
  const name = packageName(parts);
  if (!name) return undefined;
  const root = parts.xml(name);
  const list = (local: string): XmlElement['attributes'][] =>
    childOf(root, local)?.children.map(({ attributes }) => attributes) ?? [];
  const items = list('manifest');
  const images = items.filter((item) => item['media-type']?.startsWith('image/'));
  const named = list('metadata').find((meta) => meta.name === 'cover')?.content;
  const cover =
    images.find(({ properties }) => properties?.split(' ').includes('cover-image')) ??
    images.find(({ id, href }) => named !== undefined && (id === named || href === named)) ??
    images.find(({ id, href }) => /cover/i.test(`${id} ${href}`));
  if (cover) return resolve(name, cover.href);
  const page =
    list('guide').find(({ type }) => type === 'cover') ??
    items.find(({ id }) => id === list('spine')[0]?.idref);
  return imageOn(parts, resolve(name, page?.href));
}

export function previewPackage(file: MinedFile, limits: Limits): Preview | undefined {
  const parts = new Parts(new Zip(file, limits.block), limits);
  const name =
    file.mime === 'application/epub+zip'
      ? epubCover(parts)
      : (THUMBNAILS.find((part) => parts.zip.has(part)) ?? ooxmlThumbnail(parts));
  if (!name || !parts.zip.has(name)) return undefined;
  const image = parts.zip.read(name);
  return /\.[ew]mf$/i.test(name) ? bitmapWithin(image) : { image };
}

/** The first page of a comic, which is a zip archive of pictures that are read in the order of their names. */
export function comicCover(file: MinedFile, limits: Limits): Preview | undefined {
  const zip = new Zip(file, limits.block);
  const [first] = zip.names
    .filter((name) => IMAGE_NAME.test(name) && !/(^|\/)(\.|__macosx\/)/.test(name))
    .sort(new Intl.Collator('en', { numeric: true }).compare);
  return first ? { image: zip.read(first) } : undefined;
}
