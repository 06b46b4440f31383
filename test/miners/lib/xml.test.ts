import { describe, expect, test } from 'vitest';
import { parseXml } from '../../../miners/lib/xml/parse.js';
import { DEFAULT_LIMITS } from '../../../src/model/limits.js';

const parse = (source, limits = {}) => parseXml(source, { ...DEFAULT_LIMITS, ...limits });
const declaring = (encoding, bytes) =>
  Buffer.from(`<?xml version="1.0" encoding="${encoding}"?><a>${bytes}</a>`, 'latin1');

describe('parseXml', () => {
  test('resolves namespaces by scope', () => {
    const root = parse('<a xmlns="u" xmlns:p="v">\n <p:b k="1"/><p:b xmlns:p="w"/><c/></a>');
    expect(root).toMatchObject({ name: 'a', namespace: 'u', text: '' });
    expect(root.children).toMatchObject([
      { name: 'p:b', local: 'b', namespace: 'v', attributes: { k: '1' } },
      { namespace: 'w' },
      { namespace: 'u' },
    ]);
  });

  test.each([
    ['007', '007'],
    ['&#233;&#x1F600;&amp;lt;', 'é😀&lt;'],
    ['a<![CDATA[ <b>&amp; ]]>c<!-- no -->d', 'a <b>&amp; cd'],
    ['one\r\ntwo', 'one\ntwo'],
  ])('reads the text %j', (written, text) => expect(parse(`<a>${written}</a>`).text).toBe(text));

  test('takes names that objects reserve', () => {
    const root = parse('<constructor __proto__="x"><__proto__/><toString/></constructor>');
    expect(Object.entries(root.attributes)).toEqual([['__proto__', 'x']]);
    expect(root.children.map(({ name }) => name)).toEqual(['__proto__', 'toString']);
  });

  test.each([
    [Buffer.from('\ufeff<a>é</a>'), 'é'],
    [Buffer.from('\ufeff<a>é</a>', 'utf16le'), 'é'],
    [Buffer.from('<a>é</a>', 'utf16le').swap16(), 'é'],
    [declaring('ISO-8859-1', '\xe9\x80'), 'é€'],
    [declaring('ISO-8859-1', '\xc3\xa9'), 'é'],
    [declaring('windows-1251', '\xc4\xe0'), 'Да'],
    [declaring('Shift_JIS', '\x93\xfa'), '日'],
  ])('decodes encoding %#', (bytes, text) => expect(parse(bytes).text).toBe(text));

  test('expands plain entities', () => {
    const root = parse('<!DOCTYPE a [<!-- it\'s --><!ENTITY ns "u>">]><a xmlns="&ns;">&ns;</a>');
    expect(root).toMatchObject({ namespace: 'u>', text: 'u>' });
  });

  test.each([
    ['<a>\n<b>\n</a>', /line 3: ill-formed XML: Expected closing tag 'b'/],
    ['<a>\n<b>\ntext', /line 3: .*ends inside an element/],
    ['<a/><b/>', /one root/],
    ['', /line 1/],
    ['<!DOCTYPE a [\n<!ENTITY x SYSTEM "other.txt">]>\n<a>&x;</a>', /line 3: .*external/],
    ['<!DOCTYPE a [<!ENTITY x "y"><!ENTITY z "&x;&x;">]><a>&z;</a>', /expansion refused/],
    [`<!DOCTYPE a [<!ENTITY x "${'y'.repeat(999)}">]><a>${'&x;'.repeat(99)}</a>`, /limits.value/],
    ['<a>'.repeat(201) + '</a>'.repeat(201), /deeper than 200/],
  ])('refuses document %#', (source, cause) => expect(() => parse(source)).toThrow(cause));

  test('takes nesting up to the limit', () => {
    expect(parse('<a><b></b></a>', { depth: 2 }).children).toHaveLength(1);
  });
});
