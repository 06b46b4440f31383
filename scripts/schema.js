// Writes config/config.schema.json from the schema that checks configs. `--print` only prints it.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import * as z from 'zod';
import { configSchema } from '../dist/src/config/schema.js';

const file = fileURLToPath(new URL('../config/config.schema.json', import.meta.url));
const { $schema, ...rules } = z.toJSONSchema(configSchema, {
  io: 'input',
  target: 'draft-7',
  unrepresentable: 'any',
  override({ zodSchema, jsonSchema }) {
    // A key that must be absent.
    if (zodSchema instanceof z.ZodUndefined) jsonSchema.not = {};
  },
});
const json = JSON.stringify({ $schema, title: 'metamine config', ...rules });
const text = await format(json, { ...(await resolveConfig(file)), filepath: file });

if (process.argv.includes('--print')) process.stdout.write(text);
else writeFileSync(file, text);
