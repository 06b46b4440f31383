// Fills a folder with drawn landscapes that have titles, dates, places, tags and ratings.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { landscape } from './landscape.js';

const PLACES = [
  { folder: 'Alps', at: [46.02, 7.75], scene: 'mountains', subject: 'The ridge', tag: 'hiking' },
  { folder: 'Coast', at: [37.1, -8.67], scene: 'coast', subject: 'The bay', tag: 'sailing' },
  { folder: 'North', at: [61.11, 10.47], scene: 'forest', subject: 'Firs', tag: 'hiking' },
  { folder: 'South', at: [43.06, 11.49], scene: 'hills', subject: 'Hills', tag: 'cycling' },
  { folder: 'North', at: [69.65, 18.96], scene: 'coast', subject: 'The fjord', tag: 'sailing' },
  { folder: 'Alps', at: [46.54, 12.14], scene: 'mountains', subject: 'Peaks', tag: 'climbing' },
  { folder: 'Alps', at: [47.49, 11.1], scene: 'forest', subject: 'The valley', tag: 'hiking' },
];

const LIGHTS = Object.entries({
  dusk: 'at dusk',
  noon: 'at noon',
  gold: 'in the evening',
  mist: 'in the mist',
  dawn: 'at dawn',
  night: 'by moonlight',
  spring: 'in spring',
  sand: 'in summer',
});

/** How many pictures each year has, from the latest back. */
const YEARS = [11, 14, 9, 12, 7, 3, 2, 8, 6, 4, 5, 2, 3, 1].flatMap((count, back) =>
  Array.from({ length: count }, (_, at) => [2025 - back, 12 - Math.floor((at * 12) / count)]),
);

const degrees = (value) => `${Math.round(Math.abs(value) * 1e4)}/10000 0/1 0/1`;

const xmpOf = (title, tags, rating) => `<x:xmpmeta xmlns:x="adobe:ns:meta/">
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description rdf:about="" xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:xmp="http://ns.adobe.com/xap/1.0/">
<dc:title><rdf:Alt><rdf:li xml:lang="x-default">${title}</rdf:li></rdf:Alt></dc:title>
<dc:subject><rdf:Bag>${tags.map((tag) => `<rdf:li>${tag}</rdf:li>`).join('')}</rdf:Bag></dc:subject>
${rating ? `<xmp:Rating>${rating}</xmp:Rating>` : ''}
</rdf:Description></rdf:RDF></x:xmpmeta>`;

/** Gives how many it drew. */
export async function drawPictures(root) {
  for (const [index, [year, month]] of YEARS.entries()) {
    const { folder, at, scene, subject, tag } = PLACES[index % PLACES.length];
    const [light, when] = LIGHTS[index % LIGHTS.length];
    const day = [year, month, 28 - (index % 27)].map((part) => String(part).padStart(2, '0'));
    mkdirSync(join(root, folder), { recursive: true });
    await sharp(Buffer.from(landscape(scene, light, index + 1)))
      .withExif({
        IFD2: { DateTimeOriginal: `${day.join(':')} 17:41:09` },
        IFD3: {
          GPSLatitudeRef: 'N',
          GPSLatitude: degrees(at[0] + index / 1e4),
          GPSLongitudeRef: at[1] < 0 ? 'W' : 'E',
          GPSLongitude: degrees(at[1]),
        },
      })
      .withXmp(xmpOf(`${subject} ${when}`, [scene, tag], [5, 0, 0, 4, 0, 0, 0, 3, 0][index % 9]))
      .jpeg({ quality: 88 })
      .toFile(join(root, folder, `IMG_${2400 - index}.jpg`));
  }
  return YEARS.length;
}
