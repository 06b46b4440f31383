import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readPlainXml } from '../../../miners/office/plain-xml.js';
import { parseXml } from '../../../miners/shared/xml.js';
import { DEFAULT_LIMITS } from '../../../src/model/limits.js';

const LIMITS = { ...DEFAULT_LIMITS, depth: 4 };

const mostly = (usual, odd) =>
  fc.oneof({ arbitrary: fc.constantFrom(...usual), weight: 12 }, fc.constantFrom(...odd));
const joined = (part, maxLength) => fc.array(part, { maxLength }).map((parts) => parts.join(''));

const text = joined(
  mostly(
    ['x', ' ', '\n', '\t', 'é', '007', '&amp;', '&lt;', '&#233;', '&#x41;', '/', '=', '\u00a0'],
    ['&', '&x;', '<', '>', '"', "'", ']]>', '<![CDATA[a]]>', '<?a b?>', '</a>', '<!-- a--b -->'],
  ),
  3,
);
const comment = text.map((inside) => `<!--${inside}-->`);
const name = mostly(['a', 'dc:b', 'c-d.e', '__proto__', 'constructor', 'a:b:c'], ['1', 'é', 'a b']);
const attribute = fc
  .tuple(mostly([' ', '\n'], ['']), name, mostly(['"', "'"], ['']), text)
  .map(([space, key, quote, value]) => `${space}${key}=${quote}${value}${quote}`);

function element(levels) {
  const content = levels > 0 ? fc.oneof(text, comment, element(levels - 1)) : text;
  return fc
    .tuple(name, joined(attribute, 2), mostly([''], [' ']), fc.option(joined(content, 3)))
    .map(([tag, attributes, space, inside]) =>
      inside === null
        ? `<${tag}${attributes}${space}/>`
        : `<${tag}${attributes}>${inside}</${tag}${space}>`,
    );
}

const document = fc
  .tuple(
    mostly(
      ['', '<?xml version="1.0"?>\n', "<?xml version='1.0' encoding='UTF-8' ?>"],
      ['x', '<a/>'],
    ),
    element(4),
    mostly(['', '\n'], ['x', '<a/>', '</a>']),
  )
  .map((parts) => parts.join(''));

const shapeOf = ({ name, local, attributes, text, children }) => ({
  name,
  local,
  text,
  attributes: Object.entries(attributes),
  children: children.map(shapeOf),
});

test('the plain reader agrees with fast-xml-parser on all that it takes', () => {
  let taken = 0;
  for (const source of fc.sample(document, {
    seed: 1,
    numRuns: 5000,
  })) {
    const root = readPlainXml(source, LIMITS.depth);
    if (!root) continue;
    taken++;
    expect(() => parseXml(source, LIMITS), source).not.toThrow();
    expect(shapeOf(root), source).toEqual(shapeOf(parseXml(source, LIMITS)));
  }
  expect(taken).toBeGreaterThan(1000);
});
