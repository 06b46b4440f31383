/** Checks the paths, hosts, ids and values that a caller gives. */
import { resolve } from 'node:path';
import type { Config } from '../config/config.js';
import { pathFromBytes, pathToBytes } from '../fs/paths.js';
import { expandPath, realPathOf } from '../fs/resolve-path.js';
import { messageOf, MetamineError } from '../model/errors.js';
import { FIELD_NAME, RESERVED_NAMES, standardName } from '../model/fields.js';
import type { FieldValue } from '../model/fields.js';
import { toFieldValue } from '../model/values.js';
import type { Place } from './backend.js';

export interface FileOptions {
  /** The machine that the file is on. By default this one: the `host` of the config. */
  host?: string;
  /** Follow symbolic links in the path, as a scan does. Ignored for another machine. */
  resolve?: boolean;
}

/** A path as Linux allows it, and a name of 255 characters on any file system. */
const MOST_BYTES = { path: 4096, name: 1024, host: 255 };

function refuse(message: string): never {
  throw new MetamineError('BAD_INPUT', message);
}

const isText = (value: unknown): value is string =>
  typeof value === 'string' && value !== '' && !value.includes('\0');

export function placeOf(given: string, options: FileOptions, config: Config): Place {
  const { host = config.host } = options;
  if (!isText(host) || !host.isWellFormed() || Buffer.byteLength(host) > MOST_BYTES.host) {
    refuse(`a host is text of 1 to ${MOST_BYTES.host} bytes, without NUL`);
  }
  if (!isText(given)) refuse('a path is text that is not empty and holds no NUL');
  const isLocal = host === config.host;
  if (!isLocal && !given.startsWith('/')) refuse(`${given}: a path on ${host} must be absolute`);
  const bytes = pathToBytes(isLocal ? expandPath(given) : resolve(given));
  const path = pathFromBytes(bytes);
  const isLong = (name: string): boolean => pathToBytes(name).length > MOST_BYTES.name;
  if (bytes.length > MOST_BYTES.path || path.split('/').some(isLong)) {
    refuse(`${path.slice(0, 80)}...: the path, or a name in it, is longer than any file's`);
  }
  return { host, path: isLocal && options.resolve ? realPathOf(path) : path };
}

export function requireId(id: number): number {
  if (!Number.isSafeInteger(id) || id < 0) refuse(`${String(id)} is not an id`);
  return id;
}

/** A field's standard name, and the value in the field's type. Blank gives undefined. */
export function typedValue(
  key: string,
  given: unknown,
  { fields, limits }: Config,
): [field: string, value: FieldValue | undefined] {
  const field = standardName(key, fields);
  if (RESERVED_NAMES.includes(field)) refuse(`${field} is a key of the record, not a field`);
  if (!FIELD_NAME.test(field)) {
    refuse(`"${key}" is no field name: use a letter, then letters, digits, _ and -`);
  }
  try {
    const value = toFieldValue(field, given, fields);
    if (Buffer.byteLength(String(value)) <= limits.value) return [field, value];
  } catch (error) {
    refuse(`${field}: ${messageOf(error)}`);
  }
  throw new MetamineError(
    'LIMIT',
    `${field}: the value is over limits.value (${limits.value} bytes)`,
  );
}
