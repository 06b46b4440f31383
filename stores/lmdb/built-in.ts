import type { BuiltInStore } from '../../src/model/built-in.js';

export default {
  order: 30,
  options: async () => (await import('./options.js')).lmdbOptions,
  isIndex: true,
} satisfies BuiltInStore;
