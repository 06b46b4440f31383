import * as z from 'zod';
import { MetamineError } from '../model/errors.js';
import { nearest } from '../text/nearest.js';
import type { ConfigSource } from './read.js';

type Path = readonly PropertyKey[];

export function configFault(source: ConfigSource, path: Path, message: string): MetamineError {
  const line = source.lineOf?.(path);
  const place = [
    source.file ? `config ${source.file}` : 'config',
    line && `line ${line}`,
    z.core.toDotPath(path),
  ];
  return new MetamineError('CONFIG', [...place.filter(Boolean), message].join(': '));
}

/** The keys that the schema knows at a place. */
function keysAt(schema: unknown, path: Path): string[] {
  if (typeof schema !== 'object' || !schema) return [];
  const { anyOf, oneOf, items, properties = {} } = schema as z.core.JSONSchema.JSONSchema;
  const branches = anyOf ?? oneOf;
  if (branches) return branches.flatMap((branch) => keysAt(branch, path));
  const [key, ...rest] = path;
  if (key === undefined) return Object.keys(properties);
  return keysAt(typeof key === 'number' ? items : properties[String(key)], rest);
}

function keysBeside(configSchema: z.ZodType, path: Path): string[] {
  const schema = z.toJSONSchema(configSchema, { io: 'input', unrepresentable: 'any' });
  return [...new Set(keysAt(schema, path.slice(0, -1)))].filter((key) => key !== '$schema');
}

function suggestion(configSchema: z.ZodType, path: Path): string {
  const meant = nearest(String(path.at(-1)), keysBeside(configSchema, path));
  return meant && meant !== path.at(-1) ? `; did you mean ${meant}?` : '';
}

/** The error for what the schema refused. */
export function schemaFault(
  configSchema: z.ZodType,
  source: ConfigSource,
  issue: z.core.$ZodIssue,
  above: Path = [],
): MetamineError {
  const path = [...above, ...issue.path];
  if (issue.code === 'unrecognized_keys') {
    const unknown = [...path, issue.keys[0] ?? ''];
    const remedy =
      suggestion(configSchema, unknown) ||
      `; the keys are ${keysBeside(configSchema, unknown).join(', ')}`;
    return configFault(source, unknown, `unknown key${remedy}`);
  }
  if (issue.code !== 'invalid_union')
    return configFault(source, path, issue.message + suggestion(configSchema, path));
  // Of a union's branches, the one that got past the value's type has the telling fault.
  const deeper = issue.errors
    .flat()
    .find((inner) => inner.path.length > 0 || inner.code === 'unrecognized_keys');
  return deeper
    ? schemaFault(configSchema, source, deeper, path)
    : configFault(source, path, issue.message + suggestion(configSchema, path));
}
