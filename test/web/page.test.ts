/** The page in a real browser. It is one file, as each would start a browser and a server of its own. */
import { once } from 'node:events';
import { readFileSync, rmSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { needs } from '../support/needs.js';
import { write } from '../support/sandbox.js';
import { whyMissing } from '../support/system.js';
import { HOSTILE, note, sampleFiles } from './files.js';
import { seriousFindings, soon, startSite } from './site.js';

let site;

beforeAll(async () => {
  if (whyMissing('chromium')) return;
  const files = await sampleFiles();
  site = await startSite(files);
  await site.indexed(Object.keys(files).filter((name) => !name.includes('/.')).length);
}, 300_000);
afterAll(() => site?.close());
beforeEach(() => needs('chromium'));

const button = (page, name) => page.getByRole('button', { name, exact: typeof name === 'string' });
const searchBox = (page) => page.getByRole('combobox', { name: 'Search' });
const hit = (page, hasText) => page.locator('.hit', { hasText });
const parameter = (page, name) => new URL(page.url()).searchParams.get(name);
const shows = (page, text) => page.getByText(text).first().waitFor();
const titlesBecome = (page, titles) =>
  soon(() => page.locator('.main:not(.stale) .hit-title').allTextContents()).toEqual(titles);
const isDrawn = (image) => soon(() => image.evaluate((one) => one.naturalWidth)).toBeGreaterThan(0);
/** It pushes down what is below it, whenever its answer comes. */
const timelineShows = (page) => page.locator('.timeline').waitFor();
const read = (name) => readFileSync(join(site.tree, name), 'utf8');

async function search(page, q) {
  await searchBox(page).fill(q);
  await page.keyboard.press('Enter');
}

describe('finding files', () => {
  test('the search box completes, searches text, marks a fault, and Back retraces it', async () => {
    const page = await site.open('?view=list&sort=name');
    await searchBox(page).fill('tags:ol');
    await page.getByRole('option', { name: 'old town' }).waitFor();
    expect(page.url()).not.toContain('token');
    await page.keyboard.press('ArrowDown');
    expect(await seriousFindings(page)).toEqual([]);
    await page.keyboard.press('Enter');
    await titlesBecome(page, ['Paris']);

    await search(page, 'heron');
    await titlesBecome(page, ['Birds', 'Report']);
    expect(await page.locator('.hit mark').allTextContents()).toEqual(['heron', 'heron']);
    expect(await hit(page, 'Report').textContent()).toContain('Page 2');
    await button(page, 'Name, ascending').click();
    await titlesBecome(page, ['Report', 'Birds']);

    await search(page, 'heron ratng>3');
    expect(await page.locator('#search-fault').textContent()).toContain('did you mean "rating"');
    expect(await page.locator('.search mark').textContent()).toBe('ratng>3');
    await search(page, 'nosuchword');
    await shows(page, 'No files found');

    for (let step = 0; step < 3; step++) await page.goBack();
    await titlesBecome(page, ['Birds', 'Report']);
    expect(await searchBox(page).inputValue()).toBe('heron');
  });

  test('facets and the timeline write into the query', async () => {
    const page = await site.open('?q=type:image OR heron&sort=name');
    await button(page, 'trip 2').click();
    await titlesBecome(page, ['Paris', 'Tokyo']);
    await button(page, 'Exclude old town').click();
    await titlesBecome(page, ['Tokyo']);
    expect(parameter(page, 'q')).toBe('(type:image OR heron) tags=trip -tags="old town"');
    expect(await button(page, 'trip 1').getAttribute('aria-pressed')).toBe('true');
    expect(await seriousFindings(page)).toEqual([]);
    await button(page, 'Remove Tags: not old town').click();
    await button(page, 'Remove Tags: trip').click();

    await button(page, '2019, 2 files').click();
    await button(page, 'Jun 2019, 2 files').click();
    await titlesBecome(page, ['paris copy.jpg', 'Paris']);
    expect(parameter(page, 'q')).toBe('(type:image OR heron) date:2019-06');
    await button(page, '2019: back to all years').click();
    await button(page, '2021, 1 file').dragTo(button(page, '2020, 1 file'));
    await titlesBecome(page, ['Birds', 'Tokyo']);
  });

  test('the map loads when asked for, and its clusters lead to their files', async () => {
    const asked = [];
    const before = (page) => page.on('request', (one) => asked.push(one.url()));
    const page = await site.open('?q=type:photo&sort=name', { before });
    await isDrawn(hit(page, 'Tokyo').locator('img'));
    await timelineShows(page);
    expect(asked.join()).not.toMatch(/map|countries/);
    await page.getByRole('link', { name: 'Map' }).click();
    await shows(page, '3 files with a position');
    await soon(() => page.locator('.country').count()).toBeGreaterThan(200);
    await soon(() => parameter(page, 'at')).toMatch(/^[\d.]+,[\d.]+,\d+$/);
    const at = parameter(page, 'at');
    await button(page.locator('.map'), '2 files').click();
    await page.getByRole('link', { name: 'paris copy.jpg' }).waitFor();
    expect(await seriousFindings(page)).toEqual([]);
    await page.getByRole('link', { name: 'Show all' }).click();
    await titlesBecome(page, ['paris copy.jpg', 'Paris']);
    await page.goBack();
    await button(page.locator('.map'), '1 file').click();
    await page.getByRole('dialog', { name: 'Tokyo' }).waitFor();
    expect(parameter(page, 'at')).toBe(at);
    await page.keyboard.press('Escape');
    await page.getByRole('dialog').waitFor({ state: 'detached' });
    await page.getByRole('application', { name: 'Map' }).press('l');
    await soon(() => page.evaluate('document.activeElement.id')).toBe('hits');
  });

  test('duplicates and errors have their views, on a phone too', async () => {
    const page = await site.open('?view=duplicates', { viewport: { width: 360, height: 640 } });
    await soon(async () =>
      (await page.locator('.group .hit-title').allTextContents()).sort(),
    ).toEqual(['paris copy.jpg', 'paris.jpg']);
    expect(await page.locator('.group').textContent()).toContain('old town');
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
    expect(await seriousFindings(page)).toEqual([]);
    await page.getByRole('checkbox').first().press('Space');
    await shows(page, '1 selected');
    await page.keyboard.press('Escape');
    await page.locator('.selection-bar').waitFor({ state: 'detached' });
    await page.getByRole('link', { name: 'Errors' }).click();
    expect(await hit(page, 'broken.pdf').locator('.fault').textContent()).toMatch(/^pdf: ./);
    await button(page, 'Filters').click();
    await button(page.getByRole('dialog'), /^pdf/).click();
    await titlesBecome(page, ['broken.pdf']);
  });

  test('a million rows can be scrolled to the end, a few at a time', async () => {
    const [{ record }] = (await site.ask('search?q=title:birds')).hits;
    function answer(route) {
      const { offset, limit } = Object.fromEntries(new URL(route.request().url()).searchParams);
      const length = Math.min(Number(limit), 1e6 - Number(offset));
      const ids = Array.from({ length }, (_, at) => Number(offset) + at + 1);
      const hits = ids.map((id) => ({
        record: { ...record, id, fields: { title: `Row ${id}.` } },
      }));
      return route.fulfill({ json: { total: 1e6, hits } });
    }
    const before = (page) => page.route(/api\/search/, answer);
    const page = await site.open('?view=list', { before });
    const scrollTo = (share) =>
      page
        .locator('#hits')
        .evaluate((box, to) => box.scrollTo(0, to * (box.scrollHeight - box.clientHeight)), share);
    await timelineShows(page);
    await scrollTo(0.5);
    const middle = hit(page, 'Row 500000.');
    const { y } = await middle.boundingBox();
    await middle.hover();
    await page.mouse.wheel(0, 100);
    await soon(async () => y - (await middle.boundingBox()).y).toBeCloseTo(100, -0.5);
    await scrollTo(1);
    const last = await hit(page, 'Row 1000000.').boundingBox();
    expect(last.y + last.height).toBeCloseTo(700, -0.5);
    expect(await page.locator('.hit').count()).toBeLessThan(30);
    await page.locator('#hits').press('Home');
    await hit(page, 'Row 1.').waitFor();

    // The scroll bar is dragged just before the rest that follows a small step, and no event has told of it.
    await scrollTo(0.5);
    await middle.waitFor();
    await page.locator('#hits').evaluate((box) => {
      const { setTimeout } = globalThis;
      let afterRest;
      globalThis.setTimeout = (act) => void (afterRest = act);
      box.scrollBy(0, 100);
      box.dispatchEvent(new Event('scroll'));
      globalThis.setTimeout = setTimeout;
      box.scrollTo(0, 0);
      afterRest();
    });
    await hit(page, 'Row 1.').waitFor();
  });
});

describe('one file', () => {
  test('shows its picture, its sources and what they beat, and is a URL', async () => {
    const page = await site.open('?q=tags:trip&sort=name');
    await titlesBecome(page, ['Paris', 'Tokyo']);
    await page.locator('#hits').press('Enter');
    await isDrawn(page.getByRole('img', { name: 'Paris' }));
    expect(await page.locator('.beaten').textContent()).toMatch(/exif.*2 Jun 2019/);
    expect(await page.locator('.fields > div:has(.beaten)').textContent()).toMatch(
      /^Date.*sidecar.*3 Jun 2019/,
    );
    await page.locator('.raw summary', { hasText: 'exif' }).click();
    await page.locator('.raw dd', { hasText: 'Pinhole' }).waitFor();
    expect(await seriousFindings(page)).toEqual([]);
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('link', { name: 'Download' }).click(),
    ]);
    expect(readFileSync(await download.path())).toEqual(
      readFileSync(join(site.tree, 'photos/paris.jpg')),
    );

    await page.keyboard.press('ArrowRight');
    await page.getByRole('dialog', { name: 'Tokyo' }).waitFor();
    await page.reload();
    await shows(page, '2 of 2');
    await page.keyboard.press('Escape');
    await soon(() => page.evaluate('document.activeElement.id')).toBe('hits');
    expect(await page.locator('.hit.current').textContent()).toContain('Tokyo');
  });

  test('opens a PDF at the page of the hit, marks text, and plays what it can', async () => {
    const page = await site.open('?q=heron');
    await hit(page, 'Report').click();
    await isDrawn(page.getByRole('img', { name: 'Page 2 of Report' }));
    await button(page, 'Text').click();
    expect(await page.locator('.sheet mark').textContent()).toBe('heron');
    expect(await seriousFindings(page)).toEqual([]);
    await page.goBack();

    await search(page, 'ext:wav,mp4');
    await hit(page, 'silence.wav').click();
    await soon(() => page.locator('audio').evaluate((audio) => audio.duration)).toBe(1);
    await page.goBack();
    await hit(page, 'broken.mp4').click();
    await shows(page, 'cannot play this file');
  });

  test('names, values and snippets stay text', async () => {
    const page = await site.open('?q=wombat&view=list');
    await titlesBecome(page, [HOSTILE]);
    expect(await page.locator('.row-snippet').textContent()).toContain('<img src=x');
    for (const facet of ['Tags', 'Folder'])
      await page
        .getByRole('list', { name: facet })
        .locator('.facet-value', { hasText: HOSTILE })
        .click();
    await soon(() => page.locator('.facet [aria-pressed=true]').count()).toBe(2);
    await titlesBecome(page, [HOSTILE]);
    await hit(page).click();
    await page.locator('.sheet', { hasText: '<img src=x' }).waitFor();
    expect(await button(page, 'Preview').count()).toBe(0);
    expect(await page.locator('.facts').textContent()).not.toContain('The end.');
    await button(page, 'Show all').click();
    await page.locator('.facts', { hasText: 'The end.' }).waitFor();
    await page.locator('.facts .pill', { hasText: HOSTILE }).click();
    await titlesBecome(page, [HOSTILE]);
    await search(page, 'ext:svg');
    await hit(page, 'drawing.svg').click();
    await isDrawn(page.getByRole('img', { name: 'drawing.svg' }));
  });
});

describe('editing', () => {
  const NAMES = ['edit/a.md', 'edit/b.md', 'edit/c.md', 'edit/inner/d.md'];

  test('a range is reviewed, written and undone', async () => {
    const before = NAMES.map(read);
    const page = await site.open('?q=in:~/tree/edit&sort=name');
    await titlesBecome(page, ['A', 'B', 'C', 'D']);
    await page.locator('.check').first().click();
    await page
      .locator('.hit')
      .nth(2)
      .click({ modifiers: ['Shift'] });
    await shows(page, '3 selected');
    await page.keyboard.press('t');
    await page.getByLabel('Add tags').fill('kept');
    expect(await seriousFindings(page)).toEqual([]);
    // A key that is held must not answer the review as well.
    await page.keyboard.down('Enter');
    await shows(page, '3 files will change: 3 to the file itself');
    await page.keyboard.down('Enter');
    await page.keyboard.up('Enter');
    const pieces = (kind) => page.locator(`.outcomes ${kind}`).allTextContents();
    expect(await pieces('.pill')).toEqual(['draft', 'kept', 'kept', 'kept']);
    expect(await pieces('ins')).toEqual(['kept', 'kept', 'kept']);
    expect(await seriousFindings(page)).toEqual([]);
    expect(NAMES.map(read)).toEqual(before);

    await button(page, 'Write').click();
    await button(page, 'kept 3').waitFor();
    expect(NAMES.map((name) => read(name).includes('kept'))).toEqual([true, true, true, false]);
    await button(page, 'Undo').click();
    await shows(page, 'Restored 3 files');
    expect(NAMES.map(read)).toEqual(before);
  });

  test('all matches but one are edited, and a failure is named', async () => {
    const before = NAMES.map(read);
    const page = await site.open('?q=in:~/tree/edit&sort=name');
    await titlesBecome(page, ['A', 'B', 'C', 'D']);
    await page.keyboard.press('Control+a');
    await page.locator('.hit').nth(1).click();
    await button(page, 'Edit').click();
    await page.getByLabel('Remove tags').fill('draft');
    await page.getByLabel('Date', { exact: true }).fill('1999');
    await button(page, 'Review').click();
    await button(page, 'Write').click();
    await shows(page, 'and 1 failed');
    expect(await page.locator('.outcomes li').first().textContent()).toMatch(/d\.md.*inherited/);
    expect(NAMES.slice(0, 3).map((name) => read(name).includes('1999'))).toEqual([
      true,
      false,
      true,
    ]);
    await button(page, 'Undo').click();
    await shows(page, 'Restored');
    expect(NAMES.map(read)).toEqual(before);
  });

  test('a file that an edit takes out of the results is no longer selected', async () => {
    const page = await site.open('?q=in:~/tree/edit -(title:c rating:5)&sort=name');
    await titlesBecome(page, ['A', 'B', 'C', 'D']);
    for (const at of [0, 2]) await page.locator('.check').nth(at).click();
    await page.keyboard.press('5');
    await button(page, 'Write').click();
    await titlesBecome(page, ['A', 'B', 'D']);
    await shows(page, '1 selected');
  });

  test('keys rate and title one file, and a bad date is refused', async () => {
    const page = await site.open('?q=in:~/tree/edit&sort=name');
    await titlesBecome(page, ['A', 'B', 'C', 'D']);
    await page.locator('#hits').press('ArrowRight');
    for (const key of ['4', '2', 'u']) await page.keyboard.press(key);
    await shows(page, 'Restored b.md');
    await page.locator('.hit.current').getByRole('img', { name: '4 stars' }).waitFor();
    await page.keyboard.press('e');
    await soon(() => page.getByLabel('Title').inputValue()).toBe('B');
    await page.getByLabel('Title').fill('Bee');
    await page.getByLabel('Date', { exact: true }).fill('some day');
    await page.keyboard.press('Enter');
    await page.getByRole('alert').getByText('some day').waitFor();
    await page.getByLabel('Date', { exact: true }).fill('');
    await page.keyboard.press('Enter');
    await titlesBecome(page, ['A', 'Bee', 'C', 'D']);
  });

  test('what is typed before the server answers is no shortcut, and is kept', async () => {
    const page = await site.open('?q=in:~/tree/edit/inner');
    await titlesBecome(page, ['D']);
    let answer;
    const answered = new Promise((resolve) => (answer = resolve));
    await page.route(/api\/files\/\d+$/, (route) => answered.then(() => route.continue()));
    await page.locator('#hits').press('t');
    await page.keyboard.type('x2019');
    answer();
    await soon(() => page.getByLabel('Title').inputValue()).toBe('D');
    expect(await page.getByLabel('Add tags').inputValue()).toBe('x2019');
    expect(read('edit/inner/d.md')).not.toContain('rating');
  });

  test('an edit that was undone elsewhere does not bar the one before it', async () => {
    const before = read('edit/inner/d.md');
    const page = await site.open('?q=in:~/tree/edit/inner');
    await titlesBecome(page, ['D']);
    for (const stars of ['2', '3']) {
      await page.locator('#hits').press(stars);
      await shows(page, 'Saved d.md');
      await button(page, 'Dismiss').click();
    }
    await site.run('undo');
    await page.keyboard.press('u');
    await shows(page, 'is undone already');
    await page.keyboard.press('u');
    await shows(page, 'Restored d.md');
    expect(read('edit/inner/d.md')).toBe(before);
  });

  test('a file that another program takes out of the results is no longer counted', async () => {
    const put = (name, tag) =>
      write(join(site.tree, `drift/${name}.md`), note({ title: name, tags: [tag] }));
    for (const name of ['p', 'q', 'r', 's']) put(name, 'drift');
    const page = await site.open('?q=tags=drift&sort=name');
    await titlesBecome(page, ['p', 'q', 'r', 's']);
    for (const at of [0, 1]) await page.locator('.check').nth(at).click();
    put('p', 'other');
    await titlesBecome(page, ['q', 'r', 's']);
    await shows(page, '1 selected');

    await page.keyboard.press('Control+a');
    await page.locator('.hit').last().click();
    put('s', 'other');
    await titlesBecome(page, ['q', 'r']);
    await shows(page, '2 selected');
    // The cursor was on the file that went.
    await page.locator('#hits').press('Enter');
    await page.getByRole('dialog', { name: 'r', exact: true }).waitFor();
  });
});

describe('the server', () => {
  test('tells of changes, which keep the place and the selection', async () => {
    const page = await site.open('?q=in:~/tree/many&sort=name&view=list');
    await page.locator('#hits').evaluate((box) => box.scrollTo(0, 4400));
    const watched = hit(page, 'Note 160');
    await watched.locator('.check').click();
    await hit(page, 'Note 161').click();
    const [element, place] = [await watched.elementHandle(), await watched.boundingBox()];

    for (const name of ['001', '002', '003'])
      write(join(site.tree, `many/${name}.md`), note({ title: name }));
    rmSync(join(site.tree, 'many/161.md'));
    write(join(site.tree, 'many/162.md'), note({ title: 'Changed' }));
    await hit(page, 'Changed').waitFor();
    await hit(page, 'Note 161').waitFor({ state: 'detached' });
    await button(page, 'Select all 82').waitFor();
    await shows(page, '1 selected');
    await soon(() => element.boundingBox()).toEqual(place);
    expect(await element.getAttribute('aria-selected')).toBe('true');

    await search(page, 'heron');
    await hit(page, 'Report').waitFor();
    await page.goBack();
    await watched.waitFor();
  });

  test('tells of one change after another, and a tile stays in its row', async () => {
    const page = await site.open('?q=in:~/tree/many&sort=name');
    await page.locator('#hits').evaluate((box) => box.scrollTo(0, 1050));
    await hit(page, 'Note 124').waitFor();
    const { y: top } = await page.locator('#hits').boundingBox();
    const title = await page
      .locator('.hit')
      .evaluateAll(
        (hits, top) =>
          hits.find((one) => one.getBoundingClientRect().bottom > top).querySelector('.hit-title')
            .textContent,
        top,
      );
    const { y } = await hit(page, title).boundingBox();
    for (const names of [
      ['010', '011', '012'],
      ['020', '021', '022'],
    ]) {
      const total = parseInt(await page.locator('.total').textContent()) + names.length;
      for (const name of names) write(join(site.tree, `many/${name}.md`), note({ title: name }));
      await page.locator('.total', { hasText: `${total} files` }).waitFor();
    }
    await soon(async () => (await hit(page, title).boundingBox()).y).toBe(y);
  });

  test('may be under a path of a proxy', async () => {
    const proxy = createServer((incoming, outgoing) => {
      const { method, headers, url } = incoming;
      const passed = request(
        site.url + url.replace(/^\/files/, ''),
        { method, headers },
        (answer) => {
          outgoing.writeHead(answer.statusCode, answer.headers).flushHeaders();
          answer.pipe(outgoing);
        },
      );
      incoming.pipe(passed).on('error', () => outgoing.destroy());
      outgoing.on('close', () => passed.destroy());
    });
    await once(proxy.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => proxy.close().closeAllConnections());
    const page = await site.open('?q=tokyo', {
      base: `http://127.0.0.1:${proxy.address().port}/files/`,
    });
    await isDrawn(hit(page, 'Tokyo').locator('img'));
    await button(page, 'Clear the search').click();
    await soon(() => new URL(page.url()).href).toMatch(/\/files\/$/);
  });

  test('may restart, and a read-only one offers no editing', async () => {
    const page = await site.open('?q=in:~/tree/late OR tokyo&sort=name');
    await titlesBecome(page, ['Tokyo']);
    await site.stop();
    await shows(page, 'Reconnecting');
    write(join(site.tree, 'late/late.md'), note({ title: 'Late' }));
    await site.start();
    await titlesBecome(page, ['Late', 'Tokyo']);

    // A selection and an open edit must not come back with the page after a sign-out.
    await page.locator('#hits').press('Space');
    await page.locator('#hits').press('t');
    await page.getByLabel('Add tags').waitFor();
    await site.stop();
    await site.start('--read-only');
    await page.getByLabel('Link or token').fill('not-the-token');
    await page.keyboard.press('Enter');
    await shows(page, 'does not know this token');
    expect(await seriousFindings(page)).toEqual([]);
    await page.getByLabel('Link or token').fill(site.link());
    await page.keyboard.press('Enter');
    await hit(page, 'Tokyo').waitFor();
    expect(await page.locator('dialog').count()).toBe(0);
    await hit(page, 'Tokyo').click();
    await page.getByRole('link', { name: 'Show on the map' }).waitFor();
    expect(await page.locator('.check, .star-buttons, .facts-actions').count()).toBe(0);
  });
});
