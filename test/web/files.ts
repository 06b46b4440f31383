/** What the browser tests look at. */
import sharp from 'sharp';
import { pdf, pdfStream } from '../support/documents.js';
import { bytes, le } from '../support/media.js';

export const HOSTILE = '<img src=x onerror=alert(1)>"\'&amp;';

export const note = (fields, text = '') => `---\n${JSON.stringify(fields)}\n---\n${text}\n`;

const photo = (background, date, north, east) =>
  sharp({ create: { width: 60, height: 40, channels: 3, background } })
    .withExif({
      IFD0: { Model: 'Pinhole' },
      IFD2: { DateTimeOriginal: `${date} 12:00:00` },
      IFD3: {
        GPSLatitudeRef: 'N',
        GPSLatitude: `${north}/100 0/1 0/1`,
        GPSLongitudeRef: 'E',
        GPSLongitude: `${east}/100 0/1 0/1`,
      },
    })
    .jpeg()
    .toBuffer();

function report(...pages) {
  const font =
    '/Resources << /Font << /F << /Type /Font /Subtype /Type1 /BaseFont /Helvetica >> >> >>';
  const objects = pages.flatMap((text, at) => [
    [
      10 + at,
      `<< /Type /Page /Parent 2 0 R /MediaBox [0 0 200 200] ${font} /Contents ${50 + at} 0 R >>`,
    ],
    [50 + at, pdfStream('', Buffer.from(`BT /F 12 Tf 20 100 Td (${text}) Tj ET`))],
  ]);
  return pdf({
    info: { Title: 'Report' },
    pages: pages.length,
    objects: Object.fromEntries(objects),
  });
}

/** One second of 8-bit samples. */
function silence() {
  const format = bytes('fmt ', le(16), le(1, 2), le(1, 2), le(8000), le(8000), le(1, 2), le(8, 2));
  return bytes('RIFF', le(8036), 'WAVE', format, 'data', le(8000), Buffer.alloc(8000, 128));
}

export async function sampleFiles() {
  const paris = await photo('teal', '2019:06:02', 4885, 235);
  const notes = Array.from({ length: 80 }, (_, at) => [
    `many/${100 + at}.md`,
    note({ title: `Note ${100 + at}` }),
  ]);
  return {
    'photos/paris.jpg': paris,
    'photos/paris copy.jpg': paris,
    'photos/.paris.jpg.meta': 'title: Paris\ndate: 2019-06-03\ntags: [trip, old town]\n',
    'photos/tokyo.jpg': await photo('orange', '2021:03:04', 3568, 13969),
    'photos/.tokyo.jpg.meta': 'title: Tokyo\ntags: [trip]\n',
    'docs/report.pdf': report('The first page', 'A heron stood still', 'The end'),
    'docs/birds.md': note({ title: 'Birds', date: '2020-01-05' }, 'We saw a heron by the lake.'),
    'docs/silence.wav': silence(),
    'docs/broken.pdf': '%PDF-1.7\nnothing more',
    'docs/broken.mp4': bytes([0, 0, 0, 16], 'ftypisom', [0, 0, 0, 0]),
    'edit/a.md': note({ title: 'A', tags: ['draft'] }),
    'edit/b.md': note({ title: 'B' }),
    'edit/c.md': note({ title: 'C' }),
    'edit/inner/d.md': note({ title: 'D' }),
    'edit/inner/.tags': 'draft\n',
    [`odd/${HOSTILE}/${HOSTILE}.md`]: note(
      { title: HOSTILE, tags: [HOSTILE], description: `${'Long. '.repeat(200)}The end.` },
      `\`wombat ${HOSTILE}\``,
    ),
    'odd/drawing.svg':
      '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9" onload="alert(2)"/>',
    ...Object.fromEntries(notes),
  };
}
