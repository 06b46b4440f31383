import { readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Origins } from '../../src/http/access/origins.js';
import { LIMITS } from '../../src/http/limits.js';
import { useServer } from '../support/http.js';
import { eventually, PROJECT, write } from '../support/sandbox.js';

const site = useServer({ 'a.txt': 'private words' }, { text: false });

async function signIn(server, headers) {
  const answer = await server.ask('/api/session', { method: 'POST', headers });
  const [line] = answer.headers['set-cookie'];
  return { ...answer.json(), line, cookie: line.split(';')[0] };
}

async function routes() {
  const { paths } = await site.json('/api/openapi.json');
  const id = await site.idOf('a.txt');
  return Object.entries(paths).map(([path, methods]) => ({
    path: path.replace('{id}', id),
    method: Object.keys(methods)[0].toUpperCase(),
  }));
}

const statusOf = async (server, options) =>
  (await server.ask(await site.route('a.txt', '/content'), options)).status;

describe('the token', () => {
  test('is needed for every route, and nothing near it will do', async () => {
    const all = await routes();
    expect(all).toHaveLength(16);
    for (const { path, method } of all) {
      for (const bearer of ['', site.token.slice(1), `${site.token}x`, '9999999999.x']) {
        const answer = await site.ask(`${path}?token=${site.token}`, { method, bearer });
        expect([path, answer.status, answer.json().code]).toEqual([path, 401, 'UNAUTHORIZED']);
      }
    }
  });

  test.each(['/%61pi/status', '//api/status', '/x/../api/status', '/API/status', '/api'])(
    'is not passed by the spelling %s',
    async (path) => {
      expect([401, 404]).toContain((await site.ask(path, { bearer: '' })).status);
    },
  );

  test('is fresh at each start, unless a file or the environment fixes it', async () => {
    expect((await site.another()).token).not.toBe(site.token);
    const tokenFile = write(join(site.home, 'token'), 'a-token-from-a-file\r\n');
    expect((await site.another({ tokenFile })).token).toBe('a-token-from-a-file');
    onTestFinished(() => void vi.unstubAllEnvs());
    vi.stubEnv('METAMINE_TOKEN', 'a-token-from-outside');
    expect(
      await statusOf(await site.another({ tokenFile }), { bearer: 'a-token-from-outside' }),
    ).toBe(200);
  });

  test.each(['', 'short', 'has spaces between its words'])(
    'cannot be fixed to "%s"',
    async (token) => {
      const tokenFile = write(join(site.home, 'token'), token);
      await expect(site.another({ tokenFile })).rejects.toThrow('must be 16 to 512');
    },
  );
});

describe('a browser', () => {
  test('gets a cookie that only fetches files and events', async () => {
    const { line, cookie, key, urlKey } = await signIn(site);
    expect(line).toMatch(/^metamine-\w+=[^;]+; Max-Age=\d+; HttpOnly; SameSite=Strict$/);
    const admitted = [];
    for (const { path, method } of await routes()) {
      const answer = await site.open(`${path}?urlKey=${urlKey}`, {
        method,
        bearer: '',
        headers: { cookie },
      });
      if (answer.status !== 401) admitted.push(path.split('/').at(-1));
      answer.leave();
    }
    expect(admitted.sort()).toEqual(['content', 'events', 'thumbnail']);
    const [name, value] = cookie.split('=');
    expect(await statusOf(site, { bearer: value })).toBe(401);
    expect(await statusOf(site, { bearer: urlKey })).toBe(401);
    // A server on another port is sent the cookie, and a proxy logs the URL.
    for (const [sent, inUrl] of [
      [cookie, ''],
      [cookie, value],
      ['', urlKey],
      [`${name}=${key}`, urlKey],
    ]) {
      const url = await site.route('a.txt', `/content?urlKey=${inUrl}`);
      expect((await site.ask(url, { bearer: '', headers: { cookie: sent } })).status).toBe(401);
    }
    expect((await signIn(await site.another())).cookie.split('=')[0]).not.toBe(name);
  });

  test('gets a key that outlives the server, and expires', async () => {
    const { key } = await signIn(site);
    const next = await site.another();
    expect(await statusOf(next, { bearer: key })).toBe(200);
    expect(await statusOf(next, { bearer: site.token })).toBe(401);
    expect(await statusOf(next, { bearer: key.replace(/^\d/, '9') })).toBe(401);
    const later = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 31 * 86_400_000);
    onTestFinished(() => later.mockRestore());
    expect(await statusOf(next, { bearer: key })).toBe(401);
  });

  test('cannot write with the key of a read-only server', async () => {
    const { key } = await signIn(await site.another({ readOnly: true }));
    expect(await statusOf(site, { bearer: key })).toBe(401);
  });

  test('is signed out when the secret is deleted, also from its events', async () => {
    const { key, cookie, urlKey } = await signIn(site);
    const stream = await site.listen({ bearer: '', headers: { cookie } }, `?urlKey=${urlKey}`);
    expect(stream.status).toBe(200);
    const secret = join(site.location.index, 'serve.secret');
    expect(statSync(secret).mode & 0o777).toBe(0o600);
    rmSync(secret);
    expect(await statusOf(site, { bearer: key })).toBe(401);
    site.write('later.txt', 'new');
    await site.scan();
    await stream.ended;
    expect(stream.events('change')).toEqual([]);
    expect(await statusOf(site, { bearer: (await signIn(site)).key })).toBe(200);
  });
});

describe('hosts and origins', () => {
  test.each([
    [{ host: 'localhost:9999' }, 200],
    [{ host: '[::1]:80' }, 200],
    [{ host: 'other.example' }, 403],
    [{ host: '127.0.0.1.other.example' }, 403],
    [{ host: 'localhost.other.example' }, 403],
    [{ host: '192.0.2.1' }, 403],
    [{ host: 'localhost:9', origin: 'http://localhost:9' }, 200],
    [{ host: 'localhost:9', origin: 'http://localhost:8' }, 403],
    [{ origin: 'https://other.example' }, 403],
    [{ origin: 'null' }, 403],
    [{ 'sec-fetch-site': 'same-origin' }, 200],
    [{ 'sec-fetch-site': 'none' }, 200],
    [{ 'sec-fetch-site': 'same-site' }, 403],
    [{ 'sec-fetch-site': 'cross-site' }, 403],
  ])('%j gets %i, even with the token', async (headers, status) => {
    expect(await statusOf(site, { headers })).toBe(status);
  });

  test('the page too is only for its own host, but any site may link to it', async () => {
    expect((await site.ask('/', { headers: { host: 'other.example' } })).status).toBe(403);
    expect((await site.ask('/', { headers: { 'sec-fetch-site': 'cross-site' } })).status).toBe(200);
  });

  test('a public URL adds its host and origin, and makes the cookie secure', async () => {
    const server = await site.another({ url: 'https://files.example/photos/' });
    const origin = 'https://files.example';
    expect(await statusOf(server, { headers: { host: 'files.example', origin } })).toBe(200);
    expect(await statusOf(server, { headers: { origin: `${origin}:8443` } })).toBe(403);
    expect((await signIn(server, { origin })).line).toContain('; Secure');
    expect((await signIn(server, { origin: server.url })).line).not.toContain('; Secure');
  });

  test('on another address, any address is accepted and still no foreign name', () => {
    const origins = new Origins({ host: '0.0.0.0' });
    expect(() => origins.requireOwnHost('192.0.2.1:6382')).not.toThrow();
    expect(() => origins.requireOwnHost('other.example:6382')).toThrow('does not answer');
  });
});

describe('the page', () => {
  test('needs no token, and comes gzipped under a strict policy', async () => {
    const options = { bearer: '', headers: { 'accept-encoding': 'gzip, br' } };
    const { headers, bytes } = await site.ask('/', options);
    expect(gunzipSync(bytes())).toEqual(readFileSync(join(PROJECT, 'dist/web/index.html')));
    expect(headers['content-security-policy']).toContain("script-src 'self';");
    expect(headers['content-security-policy']).not.toMatch(/unsafe|data:|\*/);
    expect(headers).toMatchObject({
      'cache-control': 'no-cache',
      'referrer-policy': 'no-referrer',
      'cross-origin-resource-policy': 'same-origin',
      'x-content-type-options': 'nosniff',
    });
    options.headers['if-none-match'] = headers.etag;
    expect((await site.ask('/', options)).status).toBe(304);
  });

  test('has scripts that are cached for good', async () => {
    const [, script] = /src="(?:\.\/)?([^"]+\.js)"/.exec((await site.ask('/')).text());
    const { headers } = await site.ask(`/${script}`);
    expect(headers['content-type']).toMatch(/^text\/javascript/);
    expect(headers['cache-control']).toContain('immutable');
  });

  test('may load images from the host of the tiles', async () => {
    const server = await site.another({
      tiles: { url: 'https://{s}.tiles.example/{z}/{x}/{y}.png' },
    });
    const policy = (await server.ask('/')).headers['content-security-policy'];
    expect(policy).toContain("img-src 'self' data: https://*.tiles.example;");
  });

  test.each([
    '/../../package.json',
    '/..%2f..%2fpackage.json',
    '/assets/..%5c..%5cindex.html',
    '/%00',
  ])('has no file %s', async (path) => expect((await site.ask(path)).status).toBe(404));
});

describe('limits', () => {
  test.each([{}, { 'transfer-encoding': 'chunked' }])(
    'of a body, sent with %j',
    async (headers) => {
      const answer = await site.ask('/api/edits', {
        body: ' '.repeat(LIMITS.bodyBytes + 1),
        headers,
      });
      expect([answer.status, answer.json().code]).toEqual([413, 'LIMIT']);
    },
  );

  test('of a URL', async () => {
    expect((await site.ask(`/api/search?q=${'a'.repeat(LIMITS.headerBytes)}`)).status).toBe(431);
  });

  test('of event streams, of which a closed one makes room', async () => {
    const streams = await Promise.all(
      Array.from({ length: LIMITS.eventStreams }, () => site.listen()),
    );
    expect((await site.listen()).status).toBe(503);
    streams[0].leave();
    await eventually(async () => expect((await site.listen()).status).toBe(200));
  });

  test('a port that is taken is named', async () => {
    const port = Number(new URL(site.url).port);
    await expect(site.another({ port })).rejects.toThrow(`port ${port}: another program uses`);
  });
});
