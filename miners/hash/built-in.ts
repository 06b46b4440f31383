import type { BuiltInMiner } from '../../src/model/built-in.js';

export default {
  order: 200,
  reads: '`md5` and `sha256`; off by default, as it reads whole files',
  isOffByDefault: true,
  takesEmpty: true,
  ignoresFields: 'always',
} satisfies BuiltInMiner;
