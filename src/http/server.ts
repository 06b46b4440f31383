import { once } from 'node:events';
import { createServer } from 'node:http';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import { indexFolderOf } from '../config/config.js';
import type { Config, ServeSettings } from '../config/config.js';
import { packageFile } from '../config/package.js';
import type { Logger } from '../daemon/logger.js';
import type { Link } from '../daemon/protocol.js';
import { codeOf, MetamineError, reasonOf } from '../model/errors.js';
import type { QueryOptions } from '../workspace/search.js';
import { Credentials, fixedToken, freshToken } from './access/credentials.js';
import { Gate } from './access/gate.js';
import { isLoopback, Origins } from './access/origins.js';
import { createApp, faultResponse } from './app.js';
import { Backend, VERSION } from './backend.js';
import { HttpError } from './faults.js';
import { LIMITS } from './limits.js';
import { addContentRoute } from './routes/content.js';
import { addEditRoutes } from './routes/edits.js';
import { addFileRoutes } from './routes/files.js';
import { addLiveRoutes } from './routes/live.js';
import { addOpenApiRoute } from './routes/openapi.js';
import { addPageRoutes } from './routes/page.js';
import { addQueryRoutes } from './routes/queries.js';
import type { App } from './routes/route.js';
import { addSessionRoute } from './routes/session.js';
import { addThumbnailRoute } from './routes/thumbnail.js';

export interface ServerOptions {
  source: QueryOptions;
  config: Config;
  settings: ServeSettings;
  log: Logger;
  /** In place of a fresh one. A fixed token comes before it. */
  token?: string;
}

export interface WebServer {
  link: Link;
  /** Starts what the first query needs, and throws if the database of `from` cannot be used. */
  prepare(): Promise<void>;
  close(): Promise<void>;
}

const DEFAULT_PORT = 6382;

const LISTEN_FAULTS: Partial<Record<string, string>> = {
  EADDRINUSE: 'another program uses that port; choose one with --port or serve.port',
  EACCES: 'this user may not use that port; choose one above 1023',
  EADDRNOTAVAIL: 'this machine has no such address',
  ENOTFOUND: 'that name has no address',
};

async function listen(host: string, port: number): Promise<Server> {
  const server = createServer({
    maxHeaderSize: LIMITS.headerBytes,
    headersTimeout: LIMITS.headersTime,
    requestTimeout: LIMITS.requestTime,
    connectionsCheckingInterval: 2000,
  });
  server.maxConnections = LIMITS.connections;
  try {
    await once(server.listen(port, host), 'listening');
    return server;
  } catch (error) {
    const cause = LISTEN_FAULTS[codeOf(error) ?? ''] ?? reasonOf(error);
    throw new MetamineError('IO', `cannot listen on ${host}, port ${port}: ${cause}`);
  }
}

/** An address that stands for all is reached as loopback. */
function originOf({ address, port }: AddressInfo): string {
  const host = ['0.0.0.0', '::'].includes(address) ? '127.0.0.1' : address;
  return `http://${host.includes(':') ? `[${host}]` : host}:${port}`;
}

function appOf(backend: Backend, gate: Gate, { settings, log }: ServerOptions): App {
  const app = createApp(gate, log);
  addSessionRoute(app, gate);
  addQueryRoutes(app, backend.queries);
  addFileRoutes(app, backend.files, backend.queries);
  addContentRoute(app, backend.files);
  addThumbnailRoute(app, backend.files, backend.thumbnails);
  addEditRoutes(app, backend.editPools);
  addLiveRoutes(app, backend.events, backend.status, gate);
  addOpenApiRoute(app, VERSION);
  addPageRoutes(app, packageFile('dist/web'), settings);
  return app;
}

/** Serves the index as it is. To keep that current is the caller's job. */
export async function startServer(options: ServerOptions): Promise<WebServer> {
  const { source, config, settings, log } = options;
  const token = fixedToken(settings.tokenFile) ?? options.token ?? freshToken();
  const server = await listen(settings.host ?? '127.0.0.1', settings.port ?? DEFAULT_PORT);
  const address = server.address() as AddressInfo;
  if (!isLoopback(address.address)) {
    const risk = 'the token and the files cross the network unencrypted; put a TLS proxy in front';
    log.warn({ address: address.address }, `other machines can reach this server, and ${risk}`);
  }

  const index = indexFolderOf(source);
  const scope = source.from ?? (settings.readOnly ? 'read' : 'write');
  const credentials = new Credentials(token, index, scope);
  const fault = credentials.keepSecret();
  if (fault) log.warn({}, `${fault}; browsers must sign in again after a restart`);
  const gate = new Gate(credentials, new Origins(settings), `${address.port} ${index}`);
  const backend = new Backend(source, config, settings, log);
  const answer = getRequestListener(appOf(backend, gate, options).fetch, {
    // The daemon's plugins share this process, and its globals.
    overrideGlobalObjects: false,
    errorHandler: () =>
      faultResponse(new HttpError(400, 'USAGE', 'the URL or the host is not valid')),
  });
  server.on('request', (request, response) => void answer(request, response));
  server.on('error', (error) => log.error({}, `the web server: ${reasonOf(error)}`));

  return {
    link: { url: originOf(address), token, publicUrl: settings.url },
    prepare: () => backend.prepare(),
    async close() {
      const closed = once(server.close(), 'close');
      await backend.close();
      server.closeAllConnections();
      await closed;
    },
  };
}
