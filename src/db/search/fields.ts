import { COMMON_FIELDS, typeOf } from '../../model/fields.js';
import type { FieldType, FieldTypes } from '../../model/fields.js';
import type { Database } from '../tables/database.js';
import { idsOf, postingAt, postingsIn } from '../terms/postings.js';
import { END, isStorable, labelOf } from '../terms/term-parts.js';
import { FIELD_NAME_LENGTH, Term } from '../terms/terms.js';

function namesInUse(db: Database, block: number, wanted?: readonly string[]): string[] {
  const { postings } = db.tables;
  if (wanted?.every((name) => isStorable(name, FIELD_NAME_LENGTH))) {
    return wanted.filter((name) => postingAt(postings, block, Term.field + name));
  }
  const odd = postingAt(postings, block, Term.oddField);
  return (odd ? idsOf(block, odd) : [])
    .flatMap((id) => Object.keys(db.record(id)?.fields ?? {}))
    .concat(Array.from(postingsIn(postings, block, { prefix: Term.field }), ([name]) => name));
}

/** The fields that the indexer last had declared. */
const declaredFields = (db: Database): FieldTypes =>
  db.environment.meta<FieldTypes>('fields') ?? COMMON_FIELDS;

export function fieldsInUse(db: Database, wanted?: readonly string[]): FieldTypes {
  const [declared, blocks] = [declaredFields(db), db.blocks()];
  const names = new Set(blocks.flatMap((block) => namesInUse(db, block, wanted)));
  for (const name of wanted ?? []) if (typeOf(name, declared)) names.add(name);
  const typeInUse = (name: string): FieldType => {
    const range = { prefix: Term.number + labelOf(name) + END };
    const holdsNumber = (block: number): boolean => {
      const [first] = postingsIn(db.tables.postings, block, range);
      return first !== undefined;
    };
    return blocks.some(holdsNumber) ? 'number' : 'text';
  };
  return Object.fromEntries(
    [...names].sort().map((name) => [name, typeOf(name, declared) ?? typeInUse(name)]),
  );
}
