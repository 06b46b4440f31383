// config/config.schema.json, from the schema that checks configs.
import * as z from 'zod';
import { loadConfigSchema } from '../../dist/src/config/schema.js';

export default async function generate() {
  const { $schema, ...rules } = z.toJSONSchema(await loadConfigSchema(), {
    io: 'input',
    target: 'draft-7',
    unrepresentable: 'any',
    override({ zodSchema, jsonSchema }) {
      // A key that must be absent.
      if (zodSchema instanceof z.ZodUndefined) jsonSchema.not = {};
    },
  });
  const schema = { $schema, title: 'metamine config', ...rules };
  return { 'config/config.schema.json': JSON.stringify(schema) };
}
