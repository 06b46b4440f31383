import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { validateXML } from 'xmllint-wasm';
import xml from '../../../stores/xml/index.js';
import { scratch, write } from '../../support/sandbox.js';
import { AWKWARD_PATHS, listOf, recordAt, storeContract } from '../contract.js';
import { fill, openStore } from '../open.js';

const KEYS = [
  { name: 'id', property: 'ID', type: 'attribute' },
  { name: 'timestamp', property: 'TIMESTAMP' },
];
const shaped = (...more) => ({ item_element: 'item', store: [...KEYS, ...more] });

/** Asks libxml2. Namespace errors show only in its messages. */
async function xpath(file, expression) {
  const { valid, rawOutput, normalized } = await validateXML({
    xml: { fileName: 'store.xml', contents: readFileSync(file) },
    normalization: 'format',
    modifyArguments: () => ['--nonet', '--xpath', expression, 'store.xml'],
  });
  expect([rawOutput, valid]).toEqual(['', true]);
  return normalized.replace(/\n$/, '');
}

async function stored(options, records, existing) {
  const file = join(scratch(), 'meta.xml');
  if (existing) write(file, existing);
  await fill(await openStore(xml, { file, ...options }), records);
  return file;
}

storeContract('XML with a store list', (folder) =>
  openStore(xml, { file: join(folder, 'meta.xml'), root_element: 'données', ...shaped() }),
);

describe('writing', () => {
  it('follows the store list', async () => {
    const author = { name: 'by', property: 'FileMetadata::Miner::HTML::author', default: 'Nobody' };
    const file = await stored(shaped(author, { name: 'title', property: 'title' }), [
      recordAt('/b', 20),
      recordAt('/a', 10, { fields: { title: '007' }, raw: { html: { author: 'Verne' } } }),
    ]);
    expect(readFileSync(file, 'utf8')).toBe(`<?xml version="1.0" encoding="UTF-8"?>
<meta-info>
  <item id="/a">
    <timestamp>10</timestamp>
    <by>Verne</by>
    <title>007</title>
  </item>
  <item id="/b">
    <timestamp>20</timestamp>
    <by>Nobody</by>
  </item>
</meta-info>
`);
  });

  const rich = recordAt('/a', 10, {
    fields: { creator: ['Verne', 'Wells'], rating: 0 },
    raw: { sidecar: { client: 'true' }, html: { 'og:title': 'T' }, exif: { Area: { w: 1 } } },
  });

  it.each([
    ['creator', 'Verne, Wells'],
    ['Author', 'Verne, Wells'],
    ['rating', '0'],
    ['mime', 'text/plain'],
    ['html::og:title', 'T'],
    ['exif::area', '{"w":1}'],
    ['FileMetadata::Miner::Ext::client', 'true'],
    ['FileMetadata::Miner::Stat::size', '12'],
    ['FileMetadata::Miner::Stat::mtime', '1772359200'],
    ['constructor', 'none'],
    ['html::__proto__', 'none'],
    ['constructor::name', 'none'],
  ])('gives the property %s', async (property, value) => {
    const entry = { name: 'value', property, type: 'attribute', default: 'none' };
    expect(await xpath(await stored(shaped(entry), [rich]), 'string(//@value)')).toBe(value);
  });

  it('names an element after each key where there is no store list', async () => {
    expect((await xpath(await stored({}, [rich]), '/meta-info/meta-info/*')).split('\n')).toEqual([
      '<ID>/a</ID>',
      '<TIMESTAMP>10</TIMESTAMP>',
      '<host>laptop</host>',
      '<size>12</size>',
      '<mtime>2026-03-01T10:00:00.000Z</mtime>',
      '<mime>text/plain</mime>',
      '<creator>Verne</creator>',
      '<creator>Wells</creator>',
      '<rating>0</rating>',
      '<sidecar_client>true</sidecar_client>',
      '<html_og_title key="html::og:title">T</html_og_title>',
      '<exif_Area>{"w":1}</exif_Area>',
    ]);
  });

  it.each(['element', 'attribute'])('keeps text as text in an %s', async (type) => {
    const title = ' <b a="1">&amp;\'\t\r\n]]> \x85é😀 ';
    const options = shaped({ name: 'title', property: 'title', type });
    const file = await stored(options, [recordAt('/a', 1, { fields: { title: `${title}\0` } })]);
    expect(await xpath(file, 'string(//title | //@title)')).toBe(`${title}\ufffd`);
  });

  it('is well-formed whatever keys, values and paths hold', async () => {
    const unit = fc.oneof(
      fc.constantFrom(...'<>&"\':-. 1×·\0\x1b\ufffe😀', '\ud800', '\udc80', 'xmlns', 'ID', '::'),
      fc.nat(0xffff).map((code) => String.fromCharCode(code)),
    );
    const text = fc.string({ unit, maxLength: 4 });
    const samples = fc.sample(fc.dictionary(text, text), { seed: 1, numRuns: 400 });
    const records = [...samples, { ['k'.repeat(60_000)]: 'v' }].map((keys, at) =>
      recordAt(AWKWARD_PATHS[at] ?? `/${at}`, 1, { fields: keys, raw: { html: keys } }),
    );
    const file = await stored({}, records);
    expect(await xpath(file, 'count(/*/*)')).toBe('401');
    expect(await listOf(await openStore(xml, { file }))).toHaveLength(401);
  });
});

describe('an existing file', () => {
  it('keeps its items, comments and namespaces', async () => {
    const existing = `<?xml version='1.0' encoding='ISO-8859-1'?>
      <?xml-stylesheet href="list.xsl"?><!DOCTYPE meta-info SYSTEM "list.dtd">
      <meta-info xmlns:n="urn:notes"><item id = '/z&#233;>'><timestamp>
        30
      </timestamp><n:note><item/><![CDATA[</item>é]]></n:note></item >
      <!-- <item> --><item id="/b"/><!-- last --></meta-info><!-- end -->`;
    const file = await stored(shaped(), [recordAt('/c')], Buffer.from(existing, 'latin1'));
    const store = await openStore(xml, { file, ...shaped() });
    expect(await listOf(store)).toEqual(['/b', '/c', '/zé>']);
    expect(await store.has('/zé>')).toBe(30);
    await fill(store, [recordAt('/a')]);
    expect(await xpath(file, 'string(/*/item[4]/*[2])')).toBe('</item>é');
    expect(await xpath(file, 'count(//comment() | //processing-instruction())')).toBe('4');
  });

  it.each([
    ['<item id="/a">\n<b></item>', 'line 2: <b> is not closed'],
    ['<item id="/a">R&D</item>', 'write & as &amp;'],
    ['<item id="/a">&nbsp;</item>', '&nbsp; is not a reference'],
    ['<item id="/a&#1;"/>', '&#1; is not a reference'],
    ['<item id="/a">\x01</item>', 'control character'],
    ['<item id="/a">]]></item>', 'text holds ]]>'],
    ['<item id="/a" id="/b"/>', 'the attribute id is there twice'],
    ['<item id=a/>', 'expected a well-formed tag'],
    ['<item id="/a"><1/></item>', '1 is not an XML name'],
    ['<item id="/a"><dc:title/></item>', 'the prefix of dc:title is not declared'],
    [`<item id="/a">${'<b>'.repeat(300)}`, 'nested more than 200 deep'],
    ['<!-- a -- b -->', 'a comment holds --'],
    ['<item/>', 'no attribute "id"'],
    ['words', 'text between the items'],
    ['</meta-info><meta-info>', 'text follows the root'],
  ])('is refused for a fault, case %#', async (items, cause) => {
    const existing = `<meta-info>${items}</meta-info>`;
    await expect(stored(shaped(), [recordAt('/c')], existing)).rejects.toThrow(cause);
  });

  it('takes a new root_element although its items stay the same', async () => {
    const existing = readFileSync(await stored({}, [recordAt('/a')]));
    const file = await stored({ root_element: 'files' }, [recordAt('/a')], existing);
    expect(await xpath(file, 'string(/files/*/ID)')).toBe('/a');
  });

  it('is refused if it is not in the encoding that it declares', async () => {
    const existing = '<?xml version="1.0" encoding="us-ascii"?><a><item id="/café"/></a>';
    await expect(stored(shaped(), [recordAt('/c')], existing)).rejects.toThrow(
      'not in the encoding us-ascii',
    );
  });

  it('is refused if it declares entities', async () => {
    const existing = '<!DOCTYPE a [<!ENTITY e "text">]><a/>';
    await expect(stored({}, [recordAt('/c')], existing)).rejects.toThrow('DOCTYPE');
  });
});

it.each([
  [{ root_element: 'my files' }, 'root_element: "my files" is not an XML name'],
  [{ item_element: 'dc:item' }, 'item_element: "dc:item" is not an XML name'],
  [shaped({ name: '1st', property: 'title' }), 'store[2].name: "1st" is not an XML name'],
  [shaped({ name: 'id', property: 'title', type: 'attribute' }), 'attribute "id" is there twice'],
  [shaped({ name: 'timestamp', property: 'date' }), 'element "timestamp" is there twice'],
  [shaped({ name: 'xmlns', property: 'url', type: 'attribute' }), '"xmlns" is reserved'],
  [shaped({ name: 'a', property: 'url', type: 'text' }), 'must be element or attribute'],
  [{ store: [KEYS[0]] }, 'store: needs an entry with the property TIMESTAMP'],
  [{ store: [] }, 'the property ID and one with TIMESTAMP'],
  [{ root: 'a' }, '"root"'],
])('refuses bad options, case %#', async (options, cause) => {
  await expect(stored(options, [])).rejects.toMatchObject({
    code: 'CONFIG',
    message: expect.stringContaining(cause),
  });
});
