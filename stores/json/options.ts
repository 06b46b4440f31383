import * as z from 'zod';
import { fileOption } from '../lib/options.js';

export const jsonOptions = z.strictObject({
  file: fileOption,
  lines: z.boolean('must be true or false').optional(),
});
