import type { BuiltInMiner } from '../../src/model/built-in.js';

export default {
  order: 180,
  reads: 'The date in the name of a photo, screenshot, video or recording that has no other',
  isDerived: true,
} satisfies BuiltInMiner;
