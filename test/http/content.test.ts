import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { readdirSync, readlinkSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { contentHeaders, rangeOf } from '../../src/http/content-headers.js';
import { useServer } from '../support/http.js';
import { eventually, page, write } from '../support/sandbox.js';

const LARGE = randomBytes(700_000);
const SWAPPED = ['link.html', 'folder/a.html', 'fifo.html', 'now-folder.html', 'gone.html'];

const site = useServer(
  {
    'large.bin': LARGE,
    'empty.txt': '',
    'page.html': page('A', '<script>alert(1)</script>'),
    'drawing.svg': '<svg xmlns="http://www.w3.org/2000/svg"><script>alert(1)</script></svg>',
    ...Object.fromEntries(SWAPPED.map((name) => [name, page('Indexed')])),
  },
  { text: false },
);

const content = async (name, options, rest = '') =>
  site.ask(await site.route(name, `/content${rest}`), options);

test.each([
  ['bytes=0-0', { start: 0, end: 1 }],
  ['bytes=4-', { start: 4, end: 10 }],
  ['bytes=4-99', { start: 4, end: 10 }],
  ['bytes=-3', { start: 7, end: 10 }],
  ['bytes=-30', { start: 0, end: 10 }],
  ['bytes=10-', 'outside'],
  ['bytes=-0', 'outside'],
  ['bytes=5-2', 'whole'],
  ['bytes=0-1,4-5', 'whole'],
  ['lines=0-1', 'whole'],
  [undefined, 'whole'],
])('the range %s of 10 bytes is %j', (header, range) => {
  expect(rangeOf(header, 10)).toEqual(range);
});

test.each([
  ['text/html', 'text/plain; charset=utf-8', 'inline'],
  ['application/xhtml+xml', 'text/plain; charset=utf-8', 'inline'],
  ['application/xml', 'text/plain; charset=utf-8', 'inline'],
  ['application/javascript', 'text/plain; charset=utf-8', 'inline'],
  ['text/css', 'text/plain; charset=utf-8', 'inline'],
  ['image/svg+xml', 'image/svg+xml', 'attachment'],
  ['multipart/related', 'application/octet-stream', 'attachment'],
  ['application/zip', 'application/zip', 'attachment'],
  ['video/mp4', 'video/mp4', 'inline'],
])('%s is sent as %s, %s and in a sandbox', (mime, type, disposition) => {
  const headers = contentHeaders('a', mime, false);
  expect([headers['Content-Type'], headers['Content-Disposition'].split(';')[0]]).toEqual([
    type,
    disposition,
  ]);
  expect(headers['Content-Security-Policy']).toMatch(
    /^sandbox( allow-same-origin)?; default-src 'none'/,
  );
});

test.each([
  ['a"b\\c.txt', 'a_b_c.txt', 'a%22b%5Cc.txt'],
  ['a\r\nX: y', 'a__X: y', 'a__X%3A%20y'],
  ["é (1)'%41.txt", "_ (1)'_41.txt", '%C3%A9%20%281%29%27%2541.txt'],
  ['a\u202etxt.exe', 'a_txt.exe', 'a_txt.exe'],
])('the name %j is safe in a header', (name, plain, encoded) => {
  expect(contentHeaders(name, 'text/plain', true)['Content-Disposition']).toBe(
    `attachment; filename="${plain}"; filename*=UTF-8''${encoded}`,
  );
});

test('a file comes whole, in ranges, or not at all if the client has it', async () => {
  const whole = await content('large.bin');
  expect(whole.bytes().equals(LARGE)).toBe(true);
  const { etag } = whole.headers;
  const range = 'bytes=100-599999';
  const part = await content('large.bin', { headers: { range, 'if-range': etag } });
  expect([part.status, part.headers['content-range']]).toEqual([206, 'bytes 100-599999/700000']);
  expect(part.bytes().equals(LARGE.subarray(100, 600_000))).toBe(true);
  const outside = await content('large.bin', { headers: { range: 'bytes=700000-' } });
  expect([outside.status, outside.headers['content-range']]).toEqual([416, 'bytes */700000']);
  const head = await content('large.bin', { method: 'HEAD' });
  expect([head.headers['content-length'], head.text()]).toEqual(['700000', '']);
  expect((await content('large.bin', { headers: { 'if-none-match': etag } })).status).toBe(304);
  expect((await content('empty.txt')).headers['content-length']).toBe('0');

  site.write('large.bin', 'changed');
  const headers = { range, 'if-range': etag, 'if-none-match': etag };
  expect((await content('large.bin', { headers })).text()).toBe('changed');
});

test('no file stays open, also when the client leaves early', async () => {
  site.write('large.bin', Buffer.alloc(30e6));
  (await site.open(await site.route('large.bin', '/content'))).leave();
  await content('large.bin', { method: 'HEAD' });
  const targetOf = (fd) => {
    try {
      return readlinkSync(`/proc/self/fd/${fd}`);
    } catch {
      return '';
    }
  };
  const held = () =>
    readdirSync('/proc/self/fd')
      .map(targetOf)
      .filter((path) => path.startsWith(site.tree));
  await eventually(() => expect(held()).toEqual([]));
  site.write('large.bin', '');
});

test("a user's HTML and SVG cannot run", async () => {
  expect((await content('page.html')).headers).toMatchObject({
    'content-type': 'text/plain; charset=utf-8',
    'x-content-type-options': 'nosniff',
    'content-security-policy': expect.stringMatching(/^sandbox;/),
  });
  expect((await content('drawing.svg')).headers['content-disposition']).toMatch(/^attachment/);
  const saved = await content('page.html', {}, '?download');
  expect(saved.headers['content-disposition']).toMatch(/^attachment/);
});

test('a name that is not UTF-8 is served, and is valid in JSON', async () => {
  writeFileSync(Buffer.from(`${site.tree}/caf\xe9.txt`, 'latin1'), 'coffee');
  await site.scan();
  const record = await site.json(await site.route('caf\udce9.txt'));
  expect([record.path, typeof record.pathBytes]).toEqual([`${site.tree}/caf\ufffd.txt`, 'string']);
  expect((await content('caf\udce9.txt')).text()).toBe('coffee');
});

test('what has taken the place of a file is neither read nor edited', async () => {
  const at = (name) => join(site.tree, name);
  const outside = write(join(site.home, 'outside/a.html'), page('Secret'));
  for (const name of SWAPPED) rmSync(at(name));
  symlinkSync(outside, at('link.html'));
  renameSync(at('folder'), at('old'));
  symlinkSync(join(site.home, 'outside'), at('folder'));
  execFileSync('mkfifo', [at('fifo.html')]);
  site.write('now-folder.html/a', '');
  for (const name of SWAPPED) {
    for (const rest of ['/content', '/thumbnail', '/explanation'])
      expect([name, rest, (await site.ask(await site.route(name, rest))).status]).toEqual([
        name,
        rest,
        404,
      ]);
  }
  const ids = await Promise.all(SWAPPED.map(site.idOf));
  const answer = await site.json('/api/edits', { body: { ids, set: ['title=New'] } });
  expect(answer).toMatchObject({ changed: 0, failed: SWAPPED.length });
  expect(readdirSync(join(site.home, 'outside'))).toEqual(['a.html']);
});
