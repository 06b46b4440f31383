import { extensionOf, nameOf } from '../../src/fs/paths.js';
import { defineStore } from '../../src/model/store.js';
import { parseOptions } from '../lib/options.js';
import { BatchStore } from '../lib/sorted-file/batch-store.js';
import type { Layout } from '../lib/sorted-file/layout.js';
import { jsonArray, jsonLines } from './format.js';
import { jsonOptions } from './options.js';
import { readJson } from './read.js';

const LINE_EXTENSIONS = ['ndjson', 'jsonl'];

export default defineStore((options, context) => {
  const { file, lines } = parseOptions('json', jsonOptions, options);
  const format =
    (lines ?? LINE_EXTENSIONS.includes(extensionOf(nameOf(file)))) ? jsonLines : jsonArray;
  const layout: Layout = { ...format, name: 'JSON', read: (from) => readJson(from, format.frame) };
  return new BatchStore(file, layout, context);
});
