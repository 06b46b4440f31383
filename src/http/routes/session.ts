import type { Gate } from '../access/gate.js';
import { jsonResponse, toJson } from '../json.js';
import * as schemas from '../schemas.js';
import { answers } from './route.js';
import type { App } from './route.js';

export function addSessionRoute(app: App, gate: Gate): void {
  app.openapi(
    {
      method: 'post',
      path: '/api/session',
      operationId: 'signIn',
      description:
        'For the web page. It also sets a cookie, which with `?urlKey=` fetches thumbnails, content and events.',
      responses: answers(
        'A key, which works as the token does, also after a restart.',
        schemas.session,
      ),
    },
    (c) => {
      const { cookie, ...session } = gate.signIn(c);
      const response = jsonResponse(toJson(session));
      response.headers.set('Set-Cookie', cookie);
      return response;
    },
  );
}
