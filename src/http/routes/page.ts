/** The files of the web page. They hold no data, so they need no token. */
import { createHash } from 'node:crypto';
import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { getMimeType } from 'hono/utils/mime';
import type { ServeSettings } from '../../config/config.js';
import { hasVersion } from './route.js';
import type { App } from './route.js';

interface Asset {
  mtimeMs: number;
  hash: string;
  plain: Buffer;
  gzipped: Buffer;
}

/** No name starts with a dot, so none leads out of the folder. */
const ASSET_PATH = /^(?:\/\w[\w.-]{0,100}){1,4}$/;
/** The bundler puts a hash of its content into such a name. */
const HASHED_NAME = /-[A-Z\d]{8}\.\w+$/;

function policyOf({ tiles }: ServeSettings): string {
  const tileHost = tiles?.url.replace('{s}', '*').split('/', 3).join('/');
  return [
    "default-src 'none'",
    ...['script', 'style', 'connect', 'media', 'font', 'frame', 'manifest'].map(
      (kind) => `${kind}-src 'self'`,
    ),
    // Leaflet stops the loading of a tile by giving it a blank `data:` image.
    `img-src 'self'${tileHost ? ` data: ${tileHost}` : ''}`,
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; ');
}

async function readAsset(file: string, known: Asset | undefined): Promise<Asset | undefined> {
  const stats = await stat(file).catch(() => undefined);
  if (!stats?.isFile()) return undefined;
  if (known?.mtimeMs === stats.mtimeMs) return known;
  const plain = await readFile(file);
  const hash = createHash('sha256').update(plain).digest('base64url').slice(0, 20);
  return {
    mtimeMs: stats.mtimeMs,
    hash,
    plain,
    gzipped: await promisify(gzip)(plain, { level: 9 }),
  };
}

export function addPageRoutes(app: App, folder: string, settings: ServeSettings): void {
  const assets = new Map<string, Asset>();
  const policy = policyOf(settings);
  app.get('*', async (c) => {
    const path = c.req.path === '/' ? '/index.html' : c.req.path;
    const asset = ASSET_PATH.test(path) && (await readAsset(join(folder, path), assets.get(path)));
    if (!asset) return c.notFound();
    assets.set(path, asset);
    const takesGzip = /\bgzip\b(?!;\s*q=0(?:\.0*)?(?:,|$))/.test(
      c.req.header('accept-encoding') ?? '',
    );
    const isGzipped = takesGzip && asset.gzipped.length < asset.plain.length;
    const etag = `"${asset.hash}${isGzipped ? '-gzip' : ''}"`;
    const headers = new Headers({
      'Content-Type': getMimeType(path) ?? 'application/octet-stream',
      'Content-Security-Policy': policy,
      'Cache-Control': HASHED_NAME.test(path) ? 'max-age=31536000, immutable' : 'no-cache',
      Vary: 'Accept-Encoding',
      ETag: etag,
    });
    if (hasVersion(c, etag)) return new Response(null, { status: 304, headers });
    const body = isGzipped ? asset.gzipped : asset.plain;
    if (isGzipped) headers.set('Content-Encoding', 'gzip');
    headers.set('Content-Length', String(body.length));
    return new Response(body, { headers });
  });
}
