import * as z from 'zod';
import { MetamineError } from '../../src/model/errors.js';

export const fileOption = z.string('must be the path of a file').min(1, 'must not be empty');

/** Checks a store's options, for callers that do not come through the config. */
export function parseOptions<Options>(
  store: string,
  schema: z.ZodType<Options>,
  options: unknown,
): Options {
  const result = schema.safeParse(options);
  if (result.success) return result.data;
  const faults = result.error.issues.map(({ path, message }) =>
    path.length > 0 ? `${z.core.toDotPath(path)}: ${message}` : message,
  );
  throw new MetamineError('CONFIG', `${store} store: ${faults.join('; ')}`);
}
