import { z } from '@hono/zod-openapi';
import type { Context } from 'hono';
import { nameOf } from '../../fs/paths.js';
import { contentHeaders, rangeOf } from '../content-headers.js';
import type { ByteRange } from '../content-headers.js';
import { HttpError } from '../faults.js';
import type { IndexedFiles, OpenFile } from '../indexed-files.js';
import { jsonResponse, toJson } from '../json.js';
import { LIMITS } from '../limits.js';
import { params } from './files.js';
import { FAULTS, flag, hasVersion, whenOver } from './route.js';
import type { App, Env, Responses } from './route.js';

const CHUNK_BYTES = 2 ** 18;

const bytes = { '*/*': { schema: z.string().openapi({ format: 'binary' }) } };

const responses: Responses = {
  200: { description: "The file's bytes.", content: bytes },
  206: { description: 'The range that was asked for.', content: bytes },
  304: { description: 'The client has this version.' },
  ...FAULTS,
};

const query = z.object({
  download: flag('makes a browser save the file'),
});

/** A file that was cut short or cannot be read ends the connection, as the length has been promised. */
function streamOf(
  c: Context<Env>,
  file: OpenFile,
  { start, end }: ByteRange,
): ReadableStream<Uint8Array> {
  let at = start;
  return new ReadableStream({
    async pull(controller) {
      if (at === end) return controller.close();
      const chunk = await file.read(at, Math.min(CHUNK_BYTES, end - at)).catch(() => undefined);
      if (!chunk?.length) return void c.env.outgoing.destroy();
      at += chunk.length;
      controller.enqueue(chunk);
    },
  });
}

function send(c: Context<Env>, file: OpenFile, about: Record<string, string>): Response {
  const etag = `"${file.version}"`;
  const headers = new Headers({
    ...about,
    ETag: etag,
    'Accept-Ranges': 'bytes',
    'Cache-Control': 'private, no-cache',
  });
  if (hasVersion(c, etag)) return new Response(null, { status: 304, headers });
  const isSameVersion = (c.req.header('if-range') ?? etag) === etag;
  const range = rangeOf(isSameVersion ? c.req.header('range') : undefined, file.size);
  if (range === 'outside') {
    const fault = { code: 'USAGE', message: `the range is outside the file's ${file.size} bytes` };
    const response = jsonResponse(toJson(fault), 416);
    response.headers.set('Content-Range', `bytes */${file.size}`);
    return response;
  }
  const { start, end } = range === 'whole' ? { start: 0, end: file.size } : range;
  headers.set('Content-Length', String(end - start));
  if (range !== 'whole') headers.set('Content-Range', `bytes ${start}-${end - 1}/${file.size}`);
  const body = c.req.method === 'HEAD' ? null : streamOf(c, file, { start, end });
  return new Response(body, { status: range === 'whole' ? 200 : 206, headers });
}

export function addContentRoute(app: App, files: IndexedFiles): void {
  let open = 0;
  app.openapi(
    {
      method: 'get',
      path: '/api/files/{id}/content',
      operationId: 'content',
      description: 'Takes Range, If-Range and If-None-Match, and HEAD in place of GET.',
      request: { params, query },
      responses,
    },
    async (c) => {
      if (open >= LIMITS.downloads)
        throw new HttpError(503, 'LIMIT', `${LIMITS.downloads} files are being sent already`);
      open++;
      whenOver(c, () => open--);
      const record = await files.localRecord(c.req.valid('param').id);
      const file = await files.open(record);
      // A file that was only read loses nothing if closing it fails.
      whenOver(c, () => void file.close().catch(() => undefined));
      c.env.outgoing.setTimeout(LIMITS.stallTime);
      const { download } = c.req.valid('query');
      return send(c, file, contentHeaders(nameOf(record.path), record.mime, download));
    },
  );
}
