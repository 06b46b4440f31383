import { defineStore } from '../../src/model/store.js';
import { parseOptions } from '../lib/options.js';
import { BatchStore } from '../lib/sorted-file/batch-store.js';
import { xmlFormat } from './format.js';
import { xmlOptions } from './options.js';
import { xmlReader } from './read.js';

export default defineStore((options, context) => {
  const { file, ...shape } = parseOptions('xml', xmlOptions, options);
  return new BatchStore(file, { name: 'XML', ...xmlFormat(shape), ...xmlReader(shape) }, context);
});
