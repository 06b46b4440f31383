/** Apart from config.ts, which a query loads: the defaults need the entry of every built-in. */
import { hostname } from 'node:os';
import { DEFAULT_TEXT_LIMITS } from '../model/document-text.js';
import { COMMON_FIELDS } from '../model/fields.js';
import { DEFAULT_LIMITS } from '../model/limits.js';
import type { Config, TextSettings } from './config.js';
import { BUILT_IN_MINERS, SCRIBE_NAMES } from './registry/built-ins.js';

export const defaultTextSettings = (): TextSettings => ({
  include: [],
  exclude: [],
  types: [],
  excludeTypes: [],
  secrets: false,
  limits: { ...DEFAULT_TEXT_LIMITS },
});

export function defaultConfig(): Config {
  return {
    roots: [],
    exclude: [],
    host: hostname(),
    fields: COMMON_FIELDS,
    declared: {},
    limits: { ...DEFAULT_LIMITS },
    miners: [...BUILT_IN_MINERS]
      .filter(([, { isOffByDefault }]) => !isOffByDefault)
      .map(([name]) => ({ name, options: {} })),
    scribes: SCRIBE_NAMES.map((name) => ({ name, options: {} })),
    stores: [],
    text: defaultTextSettings(),
    watch: { watcher: 'auto', poll: 2, reconcile: 3600, quiet: 1, flush: 30 },
  };
}
