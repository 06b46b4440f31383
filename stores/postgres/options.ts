import * as z from 'zod';
import { messageOf } from '../../src/model/errors.js';
import { parseAddress } from './address.js';

export const postgresOptions = z.strictObject({
  url: z
    .string('must be a postgres:// URL')
    .superRefine((url, context) => {
      try {
        parseAddress(url);
      } catch (error) {
        context.addIssue({ code: 'custom', message: messageOf(error) });
      }
    })
    .optional(),
  /** Seconds that one statement may take. */
  timeout: z.number('must be a number of seconds').positive().max(86_400).optional(),
  /** Whether the text of documents is sent too. */
  text: z.boolean('must be true or false').optional(),
});
