import { execFileSync } from 'node:child_process';
import { mkdtempSync, realpathSync } from 'node:fs';
import { request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { loadConfig } from '../../src/config/load.js';
import { SILENT } from '../../src/daemon/logger.js';
import { startServer } from '../../src/http/server.js';
import { find, scan } from '../../src/index.js';
import { write } from './sandbox.js';

/** Asks a server as any client may: unlike `fetch`, it sends every header and path as given. */
export function clientOf({ url, token }) {
  /** Resolves once the headers are there. `text` grows as the body comes. */
  function open(path, { method, body, headers = {}, bearer = token, signal } = {}) {
    const all = { ...(bearer && { authorization: `Bearer ${bearer}` }), ...headers };
    const options = { path, method: method ?? (body ? 'POST' : 'GET'), headers: all, signal };
    return new Promise((resolve, reject) => {
      const sent = request(url, { ...options, agent: false }, (response) => {
        const chunks = [];
        response.on('data', (chunk) => chunks.push(chunk)).on('error', () => undefined);
        const bytes = () => Buffer.concat(chunks);
        resolve({
          status: response.statusCode,
          headers: response.headers,
          ended: new Promise((end) => response.on('close', end)),
          leave: () => sent.destroy(),
          bytes,
          text: () => bytes().toString(),
          json: () => JSON.parse(bytes().toString()),
        });
      });
      sent.on('error', reject).end(typeof body === 'object' ? JSON.stringify(body) : body);
    });
  }
  async function ask(path, options) {
    const answer = await open(path, options);
    await answer.ended;
    return answer;
  }
  const json = async (path, options) => (await ask(path, options)).json();

  /** `events()` gives the server-sent events so far. */
  async function listen(options, search = '') {
    const stream = await open(`/api/events${search}`, options);
    onTestFinished(stream.leave);
    const events = (name) =>
      [...stream.text().matchAll(/^event: (\w+)\n(?:id: (.*)\n)?data: (.*)\n\n/gm)]
        .filter((match) => match[1] === name)
        .map(([, , id, data]) => ({ id, ...JSON.parse(data) }));
    return { ...stream, events };
  }
  return { url, token, open, ask, json, listen };
}

/** A server in this process, on a free port of loopback. */
export async function serve(source, settings = {}) {
  const config = await loadConfig(source);
  const options = { source, config, settings: { port: 0, ...settings }, log: SILENT };
  const server = await startServer(options);
  let closed;
  return { ...clientOf(server.link), close: () => (closed ??= server.close()) };
}

/** One scanned tree and its server for the tests of a file. */
export function useServer(files, config = {}) {
  const site = {
    write: (name, content) => write(join(site.tree, name), content),
    scan: () => scan(site.tree, site.location),
    async idOf(name) {
      for await (const { id, path } of find('', site.location))
        if (path === join(site.tree, name)) return id;
      throw new Error(`${name} is not indexed`);
    },
    route: async (name, rest = '') => `/api/files/${await site.idOf(name)}${rest}`,
    /** A further server on the index, for one test. */
    async another(settings, source = site.location) {
      const server = await serve(source, settings);
      onTestFinished(server.close);
      return server;
    },
  };
  beforeAll(async () => {
    site.home = realpathSync(mkdtempSync(join(tmpdir(), 'metamine-test-')));
    site.tree = join(site.home, 'tree');
    site.location = { index: join(site.home, 'index'), config };
    for (const [name, content] of Object.entries(files)) site.write(name, content);
    await site.scan();
    Object.assign(site, await serve(site.location));
  });
  afterAll(async () => {
    await site.close?.();
    execFileSync('rm', ['-rf', site.home]);
  });
  return site;
}
