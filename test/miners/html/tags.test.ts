import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scanTags } from '../../../miners/html/tags.js';

const part = fc.constantFrom(
  ...['<title>T</title>', '<title>', '<body>', '<META name=a content="b>">', '<metal>', 'text '],
  ...['<script type="application/ld+json">{}</script>', '<script>"<meta x>"</script>', '<script>'],
  ...['<!-- <meta y> -->', '<!-->', '<svg>', '</svg>', '<a href="<meta z>">', '<p a="', '<', 'x'],
);
const pages = fc
  .sample(fc.array(part, { maxLength: 30, size: 'max' }), { seed: 1, numRuns: 500 })
  .map((parts) => parts.join(''));

test('a page gives the same tags wherever its pieces end', () => {
  for (const page of pages) {
    const whole = scanTags(Buffer.from(page));
    for (const piece of [17, 23, 40, 64])
      expect(scanTags(Buffer.from(page), piece), page).toEqual(whole);
  }
});
