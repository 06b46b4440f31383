/** Reads records as a JSON array or one a line. Their fields are under `fields`, or beside `path`. */
import { pathFromBytes } from '../fs/paths.js';
import { messageOf } from '../model/errors.js';
import { RESERVED_NAMES } from '../model/fields.js';
import { refuse } from './table.js';
import type { Row } from './table.js';

const NO_FIELDS = [...RESERVED_NAMES, 'pathBytes', 'sources', 'raw'];

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function rowOf(record: unknown, place: string): Row {
  if (!isObject(record)) refuse(`${place} is not an object`);
  const { fields = {}, pathBytes, ...others } = record;
  if (!isObject(fields)) refuse(`${place}: fields is not an object`);
  const facts: Row['facts'] = {};
  for (const name of RESERVED_NAMES) {
    const fact = others[name];
    if (typeof fact === 'string' || typeof fact === 'number') facts[name] = String(fact);
  }
  const exact = typeof pathBytes === 'string' && pathFromBytes(Buffer.from(pathBytes, 'base64'));
  if (exact && exact.toWellFormed() === facts.path) facts.path = exact;
  const beside = Object.entries(others).filter(([key]) => !NO_FIELDS.includes(key));
  const cells = [...Object.entries(fields), ...beside].map(([title, value]) => ({
    title,
    value,
    place: `${place}, field ${title}`,
  }));
  return { place, facts, cells };
}

function parsed(text: string, place = ''): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    return refuse(`${place}it is not JSON: ${messageOf(error)}`);
  }
}

export function readJson(text: string): Row[] {
  const lines = text.split('\n');
  const isOneALine = /^\s*\{.*\}\s*$/s.test(lines.find((line) => line.trim()) ?? '');
  if (!isOneALine)
    return [parsed(text)].flat().map((record, at) => rowOf(record, `record ${at + 1}`));
  return lines.flatMap((line, at) =>
    line.trim() ? rowOf(parsed(line, `line ${at + 1}: `), `line ${at + 1}`) : [],
  );
}
