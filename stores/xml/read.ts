import { fromBytes, toBytes } from '../lib/sorted-file/layout.js';
import type { Bytes, FoundFrame, FoundItem, Frame, Item } from '../lib/sorted-file/layout.js';
import type { Scanner } from '../lib/sorted-file/scanner.js';
import { DEFAULT_ELEMENT, xmlFrame } from './format.js';
import { checkedSince, takeAside, takeContent, takeEndTag, takeStartTag } from './markup.js';
import type { Tag } from './markup.js';
import type { XmlShape } from './options.js';
import { PATH_BYTES } from './syntax.js';

const DECLARATION = /<\?xml[ \t\r\n][^>]*\?>/y;
const DOCTYPE =
  /<!DOCTYPE\s+[A-Za-z_][\w.-]*(?:\s+(?:SYSTEM|PUBLIC\s+(?:"[^"]*"|'[^']*'))\s+(?:"[^"]*"|'[^']*'))?\s*>/y;

/** Where an item holds one of the two properties that it is known by. */
interface Place {
  readonly name: Bytes;
  readonly type: 'element' | 'attribute';
}

function placeOf(shape: XmlShape, property: string): Place {
  const entry = shape.store?.find((entry) => entry.property === property);
  return { name: toBytes(entry?.name ?? property), type: entry?.type ?? 'element' };
}

/** Takes comments and processing instructions, and gives them one a line. */
function takeAsides(scanner: Scanner, before: string, after: string): Bytes {
  let asides = '';
  for (let start = scanner.at; takeAside(scanner); start = scanner.at) {
    asides += before + checkedSince(scanner, start) + after;
    scanner.skipSpace();
  }
  return asides;
}

function takeProlog(scanner: Scanner): Bytes {
  if (/^<\?xml\s/.test(scanner.peek(6))) scanner.match(DECLARATION);
  scanner.skipSpace();
  const asides = takeAsides(scanner, '', '\n');
  if (scanner.peek(2) !== '<!') return asides;
  const start = scanner.at;
  if (!scanner.match(DOCTYPE)) scanner.fail('a DOCTYPE with declarations is not supported');
  const doctype = checkedSince(scanner, start);
  scanner.skipSpace();
  return `${asides}${doctype}\n${takeAsides(scanner, '', '\n')}`;
}

function takeItem(scanner: Scanner, root: Tag, places: readonly [Place, Place]): Item {
  const start = scanner.at;
  if (scanner.peek() !== '<') scanner.fail('there is text between the items');
  const tag = takeStartTag(scanner, root.prefixes);
  const values = places.map(({ name, type }) =>
    type === 'attribute' ? (tag.attributes?.get(name) ?? '') : undefined,
  );
  takeContent(scanner, tag, (name, text) => {
    if (name === places[0].name) values[0] ??= text;
    if (name === places[1].name) values[1] ??= text;
  });
  const base64 = tag.attributes?.get(PATH_BYTES);
  const path = base64 ? Buffer.from(base64, 'base64').toString('latin1') : values[0];
  if (!path) {
    const [{ name, type }] = places;
    scanner.fail(`the item has no ${type} "${fromBytes(name)}", which holds its ID`, start);
  }
  return { path, timestamp: Number(values[1]) || 0, text: checkedSince(scanner, start) };
}

/** Reads a store's file. Any child of any root is an item, if it has an ID where `shape` puts it. */
export function xmlReader(shape: XmlShape): {
  frame: Frame;
  read: (scanner: Scanner) => Generator<FoundItem, FoundFrame>;
} {
  const rootName = toBytes(shape.root_element ?? DEFAULT_ELEMENT);
  const frame = xmlFrame(rootName);
  const places = [placeOf(shape, 'ID'), placeOf(shape, 'TIMESTAMP')] as const;

  function* read(scanner: Scanner): Generator<FoundItem, FoundFrame> {
    scanner.skipSpace();
    if (!scanner.peek()) return frame;
    const prolog = takeProlog(scanner);
    const rootStart = scanner.at;
    const root = takeStartTag(scanner);
    checkedSince(scanner, rootStart);
    let afterItems = '';
    for (let first = true; !root.isEmpty; first = false) {
      const gap = scanner.skipSpace();
      scanner.release();
      const { at: start, offset } = scanner;
      const asides = takeAsides(scanner, '  ', '\n');
      if (scanner.peek(2) === '</' || !scanner.peek()) {
        afterItems = asides;
        takeEndTag(scanner, root);
        break;
      }
      // A comment belongs to the item after it.
      const { path, timestamp, text } = takeItem(scanner, root, places);
      yield {
        path,
        timestamp,
        text: asides ? scanner.since(start) : text,
        offset: first || gap === frame.separator ? offset : undefined,
      };
    }
    scanner.skipSpace();
    const epilog = takeAsides(scanner, '', '\n');
    if (scanner.peek()) scanner.fail('text follows the root element');
    const kept = { prolog, attributes: root.source, afterItems, epilog };
    return { ...xmlFrame(rootName, kept), outdated: root.name !== rootName };
  }

  return { frame, read };
}
