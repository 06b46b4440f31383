/** What a worker thread loads: the bundle of `main.ts`, through the code cache. */
/* eslint-disable @typescript-eslint/no-require-imports -- starting the ES module loader takes time too */
import type { CodeCache } from '../../fs/code-cache.cjs';

const { useCodeCache, saveCodeCache } = require('../../fs/code-cache.cjs') as CodeCache;

useCodeCache();
const tasks = require('../../../bundles/worker.cjs') as {
  describe: (task: unknown) => Promise<unknown>;
};

// A worker gets no notice of its end. After this task, an indexer's first, the miners are loaded.
const describe = (task: unknown): Promise<unknown> => tasks.describe(task).finally(saveCodeCache);

module.exports = { ...tasks, describe };
