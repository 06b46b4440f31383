import { z } from '@hono/zod-openapi';
import { jsonResponse, toJson } from '../json.js';
import { answers } from './route.js';
import type { App } from './route.js';

export function addOpenApiRoute(app: App, version: string): void {
  app.openAPIRegistry.registerComponent('securitySchemes', 'token', {
    type: 'http',
    scheme: 'bearer',
  });
  app.openapi(
    {
      method: 'get',
      path: '/api/openapi.json',
      operationId: 'openapi',
      responses: answers('This document.', z.record(z.string(), z.unknown())),
    },
    () => {
      const document = app.getOpenAPI31Document({
        openapi: '3.1.0',
        info: { title: 'metamine', version },
        // Relative to the document, so that it holds under any prefix.
        servers: [{ url: '..' }],
        security: [{ token: [] }],
      });
      return jsonResponse(toJson(document));
    },
  );
}
