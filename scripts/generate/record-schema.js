// docs/record.schema.json, with the common fields from their table.
import { FIELD_TABLE } from '../../dist/src/model/field-table.js';
import { isLaterField } from '../../dist/src/model/fields.js';

const ref = (name) => ({ $ref: `#/definitions/${name}` });

function fieldSchema({ type, range = [] }) {
  if (type !== 'number') return ref(type);
  const [minimum, maximum] = range.map((end) => (Number.isFinite(end) ? end : undefined));
  return { type, minimum, maximum };
}

const anyValue = { anyOf: [ref('text'), ref('multi'), { type: 'number' }] };

const laterSchema = ({ type }) => ({
  description: `Of type ${type}, unless the config declares it or the value is older than the field.`,
  ...anyValue,
});

const fields = Object.entries(FIELD_TABLE).map(([name, row]) => [
  name,
  isLaterField(name) ? laterSchema(row) : fieldSchema(row),
]);

const properties = {
  id: { type: 'integer', minimum: 0 },
  host: { type: 'string' },
  path: { type: 'string', pattern: '^/' },
  pathBytes: { type: 'string', pattern: '^[A-Za-z0-9+/]+=*$' },
  size: { type: 'integer', minimum: 0 },
  mtime: ref('instant'),
  indexed: ref('instant'),
  mime: { type: 'string', pattern: '^[^/]+/[^/]+$' },
  fields: {
    type: 'object',
    properties: Object.fromEntries(fields),
    additionalProperties: anyValue,
  },
  sources: { type: 'object', additionalProperties: ref('multi') },
  raw: { type: 'object', additionalProperties: { type: 'object' } },
  errors: {
    type: 'array',
    items: {
      type: 'object',
      required: ['miner', 'message'],
      additionalProperties: false,
      properties: { miner: ref('text'), message: { type: 'string' } },
    },
  },
};

const DATE = /^\d{4}(-\d\d(-\d\d(T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)?)?)?)?$/;
const SPAN = /^\d{3}0s$|^\d{4}-\d{4}$|^\d{4}(-\d\d){0,2}\/\d{4}(-\d\d){0,2}$/;
const mayBeCirca = ({ source }) => source.replaceAll('^', '^(c\\. )?');
const INSTANT = /^(\d{4}|[+-]\d{6})-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/;

const schema = {
  $schema: 'http://json-schema.org/draft-07/schema#',
  title: 'metamine record',
  description: 'What is known about one file. See record.md.',
  type: 'object',
  required: Object.keys(properties).filter((key) => key !== 'pathBytes'),
  additionalProperties: false,
  properties,
  definitions: {
    text: { type: 'string', minLength: 1 },
    multi: { type: 'array', items: ref('text'), minItems: 1, uniqueItems: true },
    date: { type: 'string', pattern: [DATE, SPAN].map(mayBeCirca).join('|') },
    instant: { type: 'string', pattern: INSTANT.source },
  },
};

export default async function generate() {
  return { 'docs/record.schema.json': JSON.stringify(schema) };
}
