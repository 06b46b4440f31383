import XLSX from '@e965/xlsx';
import { expect, test } from 'vitest';
import { compound } from '../../support/compound.js';
import { docx, epub, odt, zip } from '../../support/documents.js';
import { documentText, sample } from '../../support/office-text.js';

const STRICT = 'http://purl.oclc.org/ooxml/officeDocument/relationships';
const links = (...targets) =>
  `<Relationships>${targets
    .map(([kind, to], at) => `<Relationship Id="r${at}" Type="${STRICT}/${kind}" Target="${to}"/>`)
    .join('')}</Relationships>`;
const run = (text) => `<w:r><w:t>${text}</w:t></w:r>`;
const body = (xml) => `<w:document><w:p>${xml}</w:p></w:document>`;
const word = (xml, parts) => docx({ parts: { 'word/document.xml': body(xml), ...parts } });
const slide = (text) => `<p:sld><a:p><a:r><a:t>${text}</a:t></a:r></a:p></p:sld>`;
const forms = (choice, fallback) =>
  `<mc:AlternateContent><mc:Choice>${choice}</mc:Choice><mc:Fallback>${fallback}</mc:Fallback></mc:AlternateContent>`;

test.each([
  ['a field', `<w:r><w:instrText>PAGEREF _Toc1</w:instrText></w:r>${run('seven')}`, 'seven'],
  [
    'moved text',
    `<w:moveFrom>${run('dune')}</w:moveFrom><w:moveTo>${run('dune')}</w:moveTo>`,
    'dune',
  ],
  ['two forms', forms(run('new'), run('old')), 'new'],
  ['a newer form without text', forms('<w16se:symEx/>', run('old')), 'old'],
  [
    'hyphens',
    `${run('sand')}<w:softHyphen/>${run('storm')}<w:noBreakHyphen/>${run('like')}`,
    'sandstorm-like',
  ],
  [
    'a reading',
    `${run('砂')}<w:ruby><w:rt>${run('きゅう')}</w:rt>${run('丘')}</w:ruby>`,
    '砂丘 きゅう',
  ],
  [
    'WordArt and pictures',
    '<v:textpath string="Draft"/><wp:docPr name="P1" descr="A dune"/>',
    'Draft A dune',
  ],
  ['references', run('&#x44E;&lt;<![CDATA[<b>]]>'), 'ю<<b>'],
])('Word with %s', async (_, xml, text) => {
  expect(await documentText('a.docx', word(xml))).toMatchObject({ text, problems: [] });
});

test('a part may be in UTF-16', async () => {
  const part = Buffer.from(`\ufeff${body(run('Дюны'))}`, 'utf16le');
  expect((await documentText('a.docx', word('', { 'word/document.xml': part }))).text).toBe('Дюны');
});

test('charts, diagrams and embedded files count, and a damaged part costs only itself', async () => {
  const { text, parts, problems } = await documentText(
    'a.docx',
    word(run('body'), {
      'word/_rels/document.xml.rels': links(
        ['header', 'lost.xml'],
        ['footer', 'cut.xml'],
        ['chart', '/charts/my%20chart.xml'],
        ['diagramData', 'data.xml'],
        ['package', 'embeddings/inner.xlsx'],
        ['styles', 'styles.xml'],
      ),
      'word/cut.xml': `<w:ftr><w:p>${run('footer')}`,
      'word/data.xml': slide('diagram'),
      'word/styles.xml': slide('style'),
      'charts/my chart.xml':
        '<c><c:f>A1</c:f><c:strCache><c:v>east</c:v><c:v>west</c:v></c:strCache></c>',
      'charts/_rels/my chart.xml.rels': links(['chart', 'my%20chart.xml']),
      'word/embeddings/inner.xlsx': sample('xlsx'),
    }),
  );
  expect(text).toMatch(/^body diagram east west footer inner.xlsx Coast/);
  expect(parts['inner.xlsx']).toContain('plover');
  expect(problems).toEqual([
    'word/lost.xml: it is missing',
    'word/cut.xml: truncated or damaged: the XML ends inside an element',
  ]);
});

test('slides are counted in the order of the show, not of their names', async () => {
  const file = zip({
    '_rels/.rels': links(['officeDocument', 'ppt/presentation.xml']),
    'ppt/presentation.xml': '<p:p><p:sldId id="1" r:id="r1"/><p:sldId id="2" r:id="r0"/></p:p>',
    'ppt/_rels/presentation.xml.rels': links(
      ['slide', 'slides/slide1.xml'],
      ['slide', 'slides/slide2.xml'],
    ),
    'ppt/slides/slide1.xml': slide('last'),
    'ppt/slides/slide2.xml': slide('first'),
    'ppt/slides/slide3.xml': slide('removed'),
  });
  expect((await documentText('a.ppsx', file)).pages).toEqual({ 1: 'first', 2: 'last' });
});

test('Visio and XPS have pages', async () => {
  const visio = zip({
    '_rels/.rels': links(['document', 'visio/document.xml']),
    'visio/document.xml': '<VisioDocument/>',
    'visio/_rels/document.xml.rels': links(['pages', 'pages/pages.xml']),
    'visio/pages/pages.xml': '<Pages><Page><Rel r:id="r0"/></Page></Pages>',
    'visio/pages/_rels/pages.xml.rels': links(['page', 'page1.xml']),
    'visio/pages/page1.xml': '<Shapes><Text>sand<cp IX="1"/>storm</Text><Text>dune</Text></Shapes>',
  });
  expect((await documentText('a.vsdx', visio)).pages).toEqual({ 1: 'sandstorm dune' });
  const xps = zip({
    '_rels/.rels': links(['fixedrepresentation', '/all.fdseq']),
    'all.fdseq': '<FixedDocumentSequence/>',
    'Pages/10.fpage': '<FixedPage><Glyphs UnicodeString="ten"/></FixedPage>',
    'Pages/9.fpage': '<FixedPage><Glyphs UnicodeString="nine"/></FixedPage>',
  });
  expect((await documentText('a.xps', xps)).pages).toEqual({ 1: 'nine', 2: 'ten' });
});

const workbook = (sheet, parts) =>
  zip({
    'xl/workbook.xml':
      '<workbook><workbookPr date1904="1"/><sheet name="Coast" r:id="r0"/></workbook>',
    'xl/_rels/workbook.xml.rels': links(['worksheet', 'sheet.xml']),
    'xl/sheet.xml': `<worksheet>${sheet}</worksheet>`,
    'xl/sharedStrings.xml':
      '<sst><si/><si><r><t>砂</t></r><r><t>丘</t></r><rPh><t>サキュウ</t></rPh></si></sst>',
    'xl/styles.xml': `<styleSheet><numFmts><numFmt numFmtId="164" formatCode='0 "days";[Red]0'/></numFmts>
      <cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
      <cellXfs><xf numFmtId="0"/><xf numFmtId="22"/><xf numFmtId="164"/></cellXfs></styleSheet>`,
    ...parts,
  });

test.each([
  ['<c t="s"><v>1</v></c>', '砂丘'],
  [
    '<c t="inlineStr"><is><r><t>sand</t></r><r><t>storm_x000D_dune</t></r></is></c>',
    'sandstorm dune',
  ],
  ['<c><f>SUM(A1)</f><v>0.30000000000000004</v></c><c t="e"><v>#REF!</v></c>', '0.3'],
  [
    '<c s="1"><v>1.75</v></c><c s="1"><v>0.5</v></c><c s="2"><v>30</v></c>',
    '1904-01-02 18:00 12:00 30',
  ],
  [
    '<oddHeader>&amp;L&amp;"Arial,Bold"&amp;12R&amp;&amp;D&amp;Rp&amp;Bage&amp;P</oddHeader>',
    'R&D page',
  ],
])('a sheet with %s', async (xml, text) => {
  expect((await documentText('a.xlsx', workbook(`<row>${xml}</row>`))).text).toBe(`Coast ${text}`);
});

test('a threaded comment counts once', async () => {
  const file = workbook('', {
    'xl/_rels/sheet.xml.rels': links(['comments', 'old.xml'], ['threadedComment', 'new.xml']),
    'xl/old.xml': `<comments><author>tc={1}</author><author>Ann</author>
      <comment authorId="0"><text><t>[Threaded comment] thread</t></text></comment>
      <comment authorId="1"><text><t>note</t></text></comment></comments>`,
    'xl/new.xml': '<all><threadedComment><text>thread</text></threadedComment></all>',
  });
  expect((await documentText('a.xlsx', file)).text).toBe('Coast note thread');
});

test('a sheet over limits.block is read to its end', async () => {
  const row = `<row><c t="inlineStr"><is><t>ü</t></is></c></row><!--${' '.repeat(4099)}-->`;
  const file = workbook(`${row.repeat(4200)}<row><c><v>4711</v></c></row>`);
  const { text, problems } = await documentText('a.xlsx', file);
  expect([text, problems]).toEqual([`Coast ${'ü '.repeat(4200)}4711`, []]);
});

test('a binary workbook has the text of the same in XML', async () => {
  const file = XLSX.write(XLSX.read(sample('xlsx'), { cellNF: true }), {
    type: 'buffer',
    bookType: 'xlsb',
    bookSST: true,
  });
  expect(await documentText('a.xlsb', file)).toMatchObject({
    text: 'Coast sandstorm 4711 12.34 2019-06-02 plover Inland Dünen Дюны 砂丘 R&D Comment crane',
    problems: [],
  });
});

test('OpenDocument writes a repeated cell once, and reads its charts and formulas', async () => {
  const file = odt('', {
    'content.xml': `<office:spreadsheet><table:table table:name="Coast">
      <table:table-row table:number-rows-repeated="1000000">
      <table:table-cell table:number-columns-repeated="16000"><text:p>a<text:s text:c="999999999"/><text:meta>dune</text:meta></text:p>
      </table:table-cell></table:table-row></table:table></office:spreadsheet>`,
    'Object 1/content.xml': '<chart:title><text:p>chart</text:p></chart:title>',
    'Object 2/content.xml':
      '<math><mi>wind</mi><mi>speed</mi><annotation>wind speed</annotation></math>',
  });
  expect((await documentText('a.ods', file)).text).toBe('Coast a dune chart wind speed');
});

const book = (parts) =>
  epub('', {
    'book/package.opf': `<package><manifest>
      <item id="n" href="notes.xhtml" media-type="application/xhtml+xml"/>
      <item id="a" href="text/a%20b.xhtml" media-type="application/xhtml+xml"/>
      <item id="z" href="z.xml" media-type="application/xhtml+xml"/>
      <item id="s" href="s.css" media-type="text/css"/></manifest>
      <spine><itemref idref="z"/><itemref idref="a"/></spine></package>`,
    'book/notes.xhtml': '<p>note</p>',
    'book/text/a b.xhtml': '<script/><p>sand<b>storm</b></p>',
    'book/z.xml': Buffer.from('<?xml version="1.0" encoding="ISO-8859-1"?><p>Dünen</p>', 'latin1'),
    ...parts,
  });

test('a book is read in the order of its spine, and then its other pages', async () => {
  expect(await documentText('a.epub', book())).toMatchObject({
    text: 'Dünen sandstorm note',
    problems: [],
  });
});

test("a book's page may name its encoding as HTML does", async () => {
  const notes = Buffer.from('<meta charset="windows-1251"/><p>\xe4\xe0</p>', 'latin1');
  expect((await documentText('a.epub', book({ 'book/notes.xhtml': notes }))).text).toMatch(/ да$/);
});

test('an iWork document has the text of its preview', async () => {
  const file = zip({
    'index.xml': '<sl:document/>',
    'buildVersionHistory.plist': '',
    'QuickLook/Preview.pdf': sample('rtf'),
  });
  expect((await documentText('a.pages', file)).parts).toEqual({
    'Preview.pdf': `Preview.pdf ${(await documentText('a.rtf', sample('rtf'))).text}`,
  });
});

test.each([
  ['a.docx', compound({ EncryptionInfo: [1], EncryptedPackage: [1] }), '', /password-protected/],
  [
    'a.odt',
    odt('', { 'content.xml': 'x', 'META-INF/manifest.xml': '<m><m:encryption-data/></m>' }),
    '',
    /password-protected/,
  ],
  [
    'a.epub',
    book({ 'META-INF/encryption.xml': '<e><CipherReference URI="book/z.xml"/></e>' }),
    'sandstorm note',
    /DRM/,
  ],
  ['deep.docx', word(run('kept') + '<a>'.repeat(300)), 'kept', /limits.depth/],
  ['empty.docx', zip({ 'a.txt': 'x' }), '', /holds no document/],
])('%s tells why text is missing', async (name, file, text, cause) => {
  const result = await documentText(name, file);
  expect([result.text, result.problems[0]]).toEqual([text, expect.stringMatching(cause)]);
});

test("a document's own parts count against text.limits.unpacked", async () => {
  const { problems } = await documentText('a.docx', sample('docx'), { unpacked: 2000 });
  expect(problems).toEqual([expect.stringMatching(/2000 unpacked bytes.*text.limits.unpacked/)]);
});
