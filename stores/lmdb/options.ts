import * as z from 'zod';

export const lmdbOptions = z.strictObject({
  folder: z
    .union([z.string().min(1, 'must not be empty'), z.number()], 'must be text')
    .transform(String),
});
