import { z } from '@hono/zod-openapi';
import { HttpError, Replaced } from '../faults.js';
import type { IndexedFiles } from '../indexed-files.js';
import type { Thumbnails } from '../thumbnails.js';
import { params } from './files.js';
import { FAULTS, hasVersion, untilClientLeaves, whole, wholeOr } from './route.js';
import type { App, Responses } from './route.js';

const query = z.object({
  size: wholeOr(320, 1).describe('The longer side that is wanted, in pixels.'),
  page: whole(1).optional().describe('Of a PDF.'),
  v: z.string().optional().describe('Any text that changes with the file lets a browser cache it.'),
});

const responses: Responses = {
  200: {
    description: 'A picture of the file. One that has none gives 404.',
    content: { 'image/*': { schema: z.string().openapi({ format: 'binary' }) } },
  },
  304: { description: 'The client has this version.' },
  ...FAULTS,
};

export function addThumbnailRoute(app: App, files: IndexedFiles, thumbnails: Thumbnails): void {
  app.openapi(
    {
      method: 'get',
      path: '/api/files/{id}/thumbnail',
      operationId: 'thumbnail',
      request: { params, query },
      responses,
    },
    async (c) => {
      const { size, page, v } = c.req.valid('query');
      const record = await files.localRecord(c.req.valid('param').id);
      // A file whose disk is away may still have its picture in the cache.
      const file = await files.open(record).catch((error: unknown) => {
        if (error instanceof Replaced) throw error;
      });
      await file?.close();
      const picture = await thumbnails.get(record, { size, page, ...untilClientLeaves(c) });
      if (!picture) throw new HttpError(404, 'NOT_FOUND', `there is no picture of ${record.path}`);
      const headers = new Headers({
        'Content-Type': picture.mime,
        'Cache-Control': v ? 'private, max-age=300' : 'private, no-cache',
        ETag: picture.etag,
      });
      if (hasVersion(c, picture.etag)) return new Response(null, { status: 304, headers });
      headers.set('Content-Length', String(picture.bytes.length));
      return new Response(picture.bytes, { headers });
    },
  );
}
