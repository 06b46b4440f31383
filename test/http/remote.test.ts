import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { scan } from '#built/src/index.js';
import { serve } from '../support/http.js';
import { usePostgres } from '../support/postgres.js';
import { eventually, page, scratch, write } from '../support/sandbox.js';

const postgres = usePostgres();

test('a database shows all hosts and their changes, and gives only the files of this one', async () => {
  const { url } = await postgres.database();
  const home = scratch();
  const locationOf = (host) => ({
    index: join(home, `${host}-index`),
    config: { host, text: false, stores: [{ type: 'postgres', url }] },
  });
  async function add(host) {
    write(join(home, host, 'a.html'), page(host));
    await scan(join(home, host), locationOf(host));
  }
  await add('here');
  const server = await serve({ ...locationOf('here'), from: url });
  onTestFinished(server.close);
  const stream = await server.listen();
  await add('there');
  await eventually(() => expect(stream.events('change')[0].more).toBe(true));

  expect(await server.json('/api/status')).toMatchObject({
    remote: true,
    readOnly: true,
    records: 2,
  });
  const { hits } = await server.json('/api/search?sort=path');
  const [here, there] = hits.map(({ record }) => `/api/files/${record.id}`);
  expect((await server.json(there)).fields.title).toBe('there');
  expect((await server.ask(`${here}/content`)).text()).toBe(page('here'));
  expect((await server.ask(`${there}/content`)).status).toBe(404);
  expect((await server.ask('/api/edits', { body: { ids: [1], set: ['tags=+a'] } })).status).toBe(
    403,
  );
});
