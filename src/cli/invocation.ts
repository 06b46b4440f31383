import type { IndexOptions } from '../config/config.js';
import { quoted } from '../text/shell-quote.js';

/** The command as this user must type it. */
export function commandOf({ index, config }: IndexOptions): string {
  const name = process.env.npm_lifecycle_event === 'start' ? 'npm start --' : 'metamine';
  return [
    name,
    index && `--index ${quoted(index)}`,
    typeof config === 'string' && `--config ${quoted(config)}`,
  ]
    .filter(Boolean)
    .join(' ');
}
