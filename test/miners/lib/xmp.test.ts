import { expect, test } from 'vitest';
import { readXmp } from '../../../miners/lib/xmp/properties.js';
import { DEFAULT_LIMITS } from '../../../src/model/limits.js';
import { bytes, xmp, xmpTitle } from '../../support/images.js';

const read = (packet) => readXmp(packet, DEFAULT_LIMITS);
const list = (kind, ...items) =>
  `<rdf:${kind}>${items.map((item) => `<rdf:li>${item}</rdf:li>`).join('\n')}</rdf:${kind}>`;

test('reads attributes, lists, languages and structures', () => {
  const packet = xmp(
    `<dc:title><rdf:Alt><rdf:li xml:lang="de">Dünen</rdf:li>
       <rdf:li xml:lang="x-default">Dunes &amp; caf&#233;s</rdf:li></rdf:Alt></dc:title>
     <dc:creator>${list('Seq', 'Verne, Jules')}</dc:creator> <!-- <dc:rights>no</dc:rights> -->
     <dc:subject>${list('Bag', '007', '', '<![CDATA[<b>&amp;]]>', 'R&D')}</dc:subject>
     <dc:source rdf:resource="urn:a"/>
     <dc:type rdf:parseType="Resource"><rdf:value>Image</rdf:value><xmp:Label>x</xmp:Label></dc:type>
     <exif:Flash><rdf:Description exif:Fired="True"><exif:Mode>2</exif:Mode></rdf:Description></exif:Flash>
     </rdf:Description><rdf:Description xmlns:my="urn:mine" my:client = 'A > B'><__proto__>x</__proto__>`,
    'xmp:Rating="4"',
  );
  const { raw, fields } = read(packet);
  const tags = ['007', '<b>&amp;', 'R&D'];
  expect(fields).toEqual({ title: 'Dunes & cafés', creator: ['Verne, Jules'], tags, rating: 4 });
  expect(raw).toEqual({
    ...{ 'dc:title': 'Dunes & cafés', 'dc:creator': ['Verne, Jules'], 'dc:subject': tags },
    ...{ 'dc:source': 'urn:a', 'dc:type': 'Image', 'xmp:Rating': '4', 'my:client': 'A > B' },
    'exif:Flash': { 'exif:Fired': 'True', 'exif:Mode': '2' },
  });
});

test('knows a namespace by its URI, within its scope', () => {
  const { raw } = read(`<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
    <r:Description xap:Label="Red" xmlns:xap="http://ns.adobe.com/xap/1.0/">
      <title xmlns="http://purl.org/dc/elements/1.1/">Dunes</title></r:Description>
    <r:Description xmlns:xap="urn:other" xap:Label="Blue"/></r:RDF>`);
  expect(raw).toEqual({ 'xmp:Label': 'Red', 'dc:title': 'Dunes', 'xap:Label': 'Blue' });
});

test('leaves out histories and develop settings', () => {
  const history = `<xmpMM:History>${list('Seq', 'a')}</xmpMM:History>`;
  const nested = '<crs:Look><crs:Look>1</crs:Look></crs:Look>';
  const packet = xmp(`${history}${nested}<dc:format>x</dc:format>`, 'crs:Tint="3"');
  expect(read(packet).raw).toEqual({ 'dc:format': 'x' });
});

test.each([
  [
    'exif:GPSLatitude="48,51.6N" exif:GPSLongitude="0,7,30W"',
    { latitude: 48.86, longitude: -0.125 },
  ],
  ['exif:GPSLatitude="-0.5" exif:GPSLongitude="2.25"', { latitude: -0.5, longitude: 2.25 }],
  ['exif:GPSLatitude="148,0N" exif:GPSLongitude="2,0E"', {}],
  ['xmp:Rating="-1" xmp:CreateDate="0000-00-00T00:00:00"', { rating: -1 }],
  ['MicrosoftPhoto:Rating="75"', { rating: 4 }],
  ['lr:hierarchicalSubject="Places|Paris"', { tags: ['Paris'], tag_paths: ['Places/Paris'] }],
  [
    'xmp:CreateDate="2020" exif:DateTimeOriginal="2019:06:02 17:41:09"',
    { date: '2019-06-02T17:41:09' },
  ],
])('maps %s', (attributes, fields) => expect(read(xmp('', attributes)).fields).toEqual(fields));

const text = xmpTitle('Café').toString();

test.each([
  text,
  bytes(xmpTitle('Café'), Buffer.alloc(999)),
  Buffer.from(`\ufeff${text}`, 'utf16le'),
  Buffer.from(text, 'utf16le').swap16(),
  bytes(text.replace('\ufeff', '\xef\xbb\xbf')),
  `<!DOCTYPE x [<!ENTITY name "Café">]>${xmpTitle('&name;')}`,
])('decodes packet %#', (packet) => expect(read(packet).fields.title).toBe('Café'));

test.each([
  [text.slice(0, text.indexOf('Café')), /line 5: .*ends before/],
  [xmp('<dc:title>x</dc:titles>'), /line 5: .*expected <\/dc:title>/],
  [xmp('<dc:title a=b>x</dc:title>'), /line 5: .*malformed/],
  ['<a>'.repeat(100_000), /limits.depth/],
  ['<!DOCTYPE a [<!ENTITY x "y"><!ENTITY z "&x;&x;">]><a>&z;</a>', /expansion refused/],
])('refuses packet %#', (packet, cause) => expect(() => read(packet)).toThrow(cause));

const [before, after] = ['<dc:rights>Mine</dc:rights>', '<xmp:Rating>4</xmp:Rating>'];

test.each([
  [xmp(`${before}<dc:title>a < b</dc:title>${after}`), { copyright: 'Mine', rating: 4 }],
  [xmp(`${before}<dc:title a=b>x</dc:title>${after}`), { copyright: 'Mine', rating: 4 }],
  [xmp(`${before}<dc:title>x</dc:titles>${after}`), { copyright: 'Mine' }],
  [String(xmp(`${before}<dc:title>Cut here`)).split(' here')[0], { copyright: 'Mine' }],
])(
  'gives the sound properties of ill-formed packet %# to one who takes a report',
  (packet, fields) => {
    const causes = [];
    expect(readXmp(packet, DEFAULT_LIMITS, (cause) => causes.push(cause)).fields).toEqual(fields);
    expect(causes).toEqual([expect.stringMatching(/^line 5: ill-formed/)]);
  },
);
