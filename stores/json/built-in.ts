import type { BuiltInStore } from '../../src/model/built-in.js';

export default {
  order: 10,
  options: async () => (await import('./options.js')).jsonOptions,
} satisfies BuiltInStore;
