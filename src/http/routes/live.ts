import { z } from '@hono/zod-openapi';
import type { Gate } from '../access/gate.js';
import { jsonResponse, toJson } from '../json.js';
import type { Events, Listener } from '../live/events.js';
import type { ServerStatus } from '../messages.js';
import * as schemas from '../schemas.js';
import { TextStream } from '../text-stream.js';
import { answers, FAULTS, whenOver } from './route.js';
import type { App, Responses } from './route.js';

const EVENT_STREAM = 'text/event-stream';

const eventId = z
  .string()
  .regex(/^[\w-]{0,100}$/, 'is not the id of an event')
  .optional();

const eventResponses: Responses = {
  200: {
    description: 'Server-sent events: `change` with a Change, and `status` with a Status.',
    content: { [EVENT_STREAM]: { schema: z.string() } },
  },
  ...FAULTS,
};

export function addLiveRoutes(
  app: App,
  events: Events,
  status: () => Promise<ServerStatus>,
  gate: Gate,
): void {
  app.openapi(
    {
      method: 'get',
      path: '/api/status',
      operationId: 'status',
      responses: answers('The index, its progress, and what this server allows.', schemas.status),
    },
    async () => jsonResponse(toJson(await status())),
  );
  app.openAPIRegistry.register('Change', schemas.changeEvent);
  app.openapi(
    {
      method: 'get',
      path: '/api/events',
      operationId: 'events',
      request: {
        headers: z.object({ 'last-event-id': eventId.describe('Goes on after this event.') }),
      },
      responses: eventResponses,
    },
    async (c) => {
      const listener: Listener = {
        stream: new TextStream(),
        place: c.req.valid('header')['last-event-id'] || (await events.place()),
        isAdmitted: () => gate.admits(c),
        drop: () => c.env.outgoing.destroy(),
      };
      events.add(listener);
      whenOver(c, () => events.remove(listener));
      return listener.stream.response(EVENT_STREAM);
    },
  );
}
