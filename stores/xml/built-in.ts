import type { BuiltInStore } from '../../src/model/built-in.js';

export default {
  order: 20,
  options: async () => (await import('./options.js')).xmlOptions,
} satisfies BuiltInStore;
