import * as z from 'zod';

export const postgresOptions = z.strictObject({
  url: z.string('must be a postgres:// URL').optional(),
});
