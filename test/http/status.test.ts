import { expect, onTestFinished, test } from 'vitest';
import { startDaemon } from '../support/daemon.js';
import { serve } from '../support/http.js';
import { jpeg } from '../support/images.js';
import { eventually, sandbox } from '../support/sandbox.js';

test('no text waits in an index of photos alone, which has no text cache', async () => {
  const box = sandbox();
  box.write('a.jpg', jpeg({}));
  await startDaemon(box);
  const server = await serve({ index: box.index, config: {} });
  onTestFinished(server.close);
  await eventually(async () =>
    expect(await server.json('/api/status')).toMatchObject({ records: 1, text: { pending: 0 } }),
  );
});
