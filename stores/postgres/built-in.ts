import type { BuiltInStore } from '../../src/model/built-in.js';
import { parseAddress, placeOf } from './address.js';

export default {
  order: 40,
  options: async () => (await import('./options.js')).postgresOptions,
  serverOf: ({ url }) => (typeof url === 'string' ? placeOf(parseAddress(url)) : undefined),
  hasCheck: true,
} satisfies BuiltInStore;
