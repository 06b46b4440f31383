import { expect, test } from 'vitest';
import html from '../../miners/html/index.js';
import office from '../../miners/office/index.js';
import pdfMiner from '../../miners/pdf/index.js';
import { docx, epub, odt, pdf, xmpPacket } from '../support/documents.js';
import { mineContent } from '../support/mine.js';
import { page } from '../support/sandbox.js';

test('a book gives its publisher, series and ISBN, and a description without markup', async () => {
  const book = epub(`<dc:identifier>urn:uuid:1</dc:identifier>
    <dc:identifier opf:scheme="ISBN">978-0-306-40615-7</dc:identifier>
    <dc:publisher>Fen Press</dc:publisher><meta name="calibre:series" content="Paths"/>
    <dc:subject>Fens, England</dc:subject><dc:date>0101-01-01T00:00:00+00:00</dc:date>
    <dc:description>&lt;p&gt;Wet &amp;amp; flat.&lt;/p&gt;</dc:description>`);
  expect((await mineContent(office, 'a.epub', book)).fields).toEqual({
    ...{ isbn: '9780306406157', publisher: 'Fen Press', series: 'Paths' },
    ...{ tags: ['Fens, England'], description: 'Wet & flat.' },
  });
});

test('one keyword of a text document keeps its comma', async () => {
  const { fields } = await mineContent(
    office,
    'a.odt',
    odt('<meta:keyword>Ely, Cambs</meta:keyword>'),
  );
  expect(fields.tags).toEqual(['Ely, Cambs']);
});

test('the author of a template stays in raw', async () => {
  const content = docx({ core: { 'dc:creator': 'Microsoft Office User' } });
  const { fields, raw } = await mineContent(office, 'a.docx', content);
  expect([fields.creator, raw.creator]).toEqual([undefined, 'Microsoft Office User']);
});

test.each([
  ['2024-01-01T00:00:00Z', 'XMP'],
  ['2019-01-01T00:00:02Z', 'Info'],
  ['2010-01-01T00:00:00Z', 'Info'],
])('against an Info of 2019, XMP of %s leaves the title to %s', async (date, title) => {
  const xmp = xmpPacket({ title: 'XMP' }).replace('rdf:about=""', `xmp:MetadataDate="${date}"`);
  const content = pdf({ info: { Title: 'Info', ModDate: 'D:20190101000000Z' }, xmp });
  expect((await mineContent(pdfMiner, 'a.pdf', content)).fields.title).toBe(title);
});

test('a page gives no relative address, no doubled entity, and no error that costs nothing', async () => {
  const head = `<link rel="canonical" href="/a"><meta property="og:url" content="https://a.example/a">
    <meta name="description" content="K&amp;ouml;ln"><script type="application/ld+json">{logo}</script>`;
  expect(await mineContent(html, 'a.html', page('A', head))).toMatchObject({
    fields: { url: 'https://a.example/a', description: 'Köln' },
    errors: [],
  });
});
