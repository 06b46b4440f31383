import { expect, test } from 'vitest';
import miner from '../../../miners/html/index.js';
import { mineContent } from '../../support/mine.js';

const mine = (content) => mineContent(miner, 'a.svg', content);
const svg = (
  inner,
) => `<svg xmlns="http://www.w3.org/2000/svg" xmlns:cc="urn:cc" xmlns:rdf="urn:rdf"
  xmlns:dc="http://purl.org/dc/elements/1.1/">${inner}</svg>`;

test('reads the title of the image, not that of a shape', async () => {
  const content = svg(`<g id="a>b"><title>Shape</title><path/></g><!-- <title>No</title> -->
    <title>Düne &amp; sea</title><desc><![CDATA[a <b>]]></desc>`);
  for (const bytes of [content, Buffer.from(`\ufeff${content}`, 'utf16le')]) {
    const { fields, errors } = await mine(bytes);
    expect([fields, errors]).toEqual([{ title: 'Düne & sea', description: 'a <b>' }, []]);
  }
});

test('reads Dublin Core as Inkscape writes it, after a long drawing', async () => {
  const { fields } = await mine(
    svg(`${'<path d="M0 0"/>'.repeat(9000)}<metadata><rdf:RDF><cc:Work>
      <dc:creator><cc:Agent><dc:title>Reed</dc:title></cc:Agent></dc:creator>
      <dc:title>Dunes</dc:title><dc:date>2019-06</dc:date>
      <dc:subject><rdf:Bag><rdf:li>a</rdf:li><rdf:li>b</rdf:li></rdf:Bag></dc:subject>
    </cc:Work></rdf:RDF></metadata>`),
  );
  expect(fields).toEqual({ title: 'Dunes', creator: ['Reed'], tags: ['a', 'b'], date: '2019-06' });
});

test('takes a size only in pixels', async () => {
  expect((await mine('<svg width="24px" height="3in"/>')).fields).toEqual({ width: 24 });
});

test.each([
  ['<svg><title>Dunes</title>\n<g><path d="M0', /^line 2: the image ends inside/],
  [
    svg('<title>Dunes</title><g>\n</g><metadata><dc:date>01/02/2024</dc:date></metadata>'),
    /^line 3: dc:date: .* is ambiguous/,
  ],
])('reports a fault with its line', async (content, cause) => {
  const { fields, errors } = await mine(content);
  expect([fields, errors]).toEqual([{ title: 'Dunes' }, [expect.stringMatching(cause)]]);
});

test('expands plain entities and refuses nested ones', async () => {
  const doctype = '<!DOCTYPE svg [<!ENTITY a "ha"><!ENTITY b "&a;&a;">]>';
  expect((await mine(doctype + svg('<title>&a;</title>'))).fields).toEqual({ title: 'ha' });
  await expect(mine(doctype + svg('<title>&b;</title>'))).rejects.toThrow(/entity expansion/);
});
