import type { BuiltInMiner } from '../../src/model/built-in.js';

export default {
  order: 190,
  reads: 'The city, region, country and time zone of the position',
  isDerived: true,
} satisfies BuiltInMiner;
