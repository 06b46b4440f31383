/** The parts of a record that `find --fields` picks. */
import type { FileRecord } from '../model/record.js';
import { rawNameOf, scalarsOf } from '../query/evaluate/subjects.js';
import { isTime, unitOf } from '../query/parse/names.js';
import type { Named } from '../query/parse/names.js';
import { printTable } from './table.js';
import { sized } from './terminal.js';

const isKey = ({ subject }: Named, name: string): boolean =>
  subject.kind === 'key' && subject.name === name;

/** The columns with the path among them, at the given end unless it was named. */
export function withPath(columns: readonly Named[], end: 'first' | 'last'): Named[] {
  if (columns.some((column) => isKey(column, 'path'))) return [...columns];
  const path: Named = { subject: { kind: 'key', name: 'path' }, type: 'text' };
  // Error messages are longer still, and would push the path off the screen.
  const isFirst = end === 'first' || columns.some((column) => isKey(column, 'errors'));
  return isFirst ? [path, ...columns] : [...columns, path];
}

export function cellOf(record: FileRecord, { subject }: Named): string {
  const scalars = scalarsOf(record, subject);
  return (isTime(subject) ? scalars.map((ms) => new Date(ms).toISOString()) : scalars).join(', ');
}

/** A record in its usual shape, with nothing but the path and the columns. */
export function narrowed(record: FileRecord, columns: readonly Named[]): object {
  const names = (kind: string): string[] =>
    columns.flatMap(({ subject }) => (subject.kind === kind ? subject.name : []));
  const only = (all: object, isWanted: (key: string) => boolean): object =>
    Object.fromEntries(Object.entries(all).filter(([key]) => isWanted(key)));
  const [fields, rawKeys] = [names('field'), names('raw')];
  const keys = columns.flatMap(({ subject }): [string, unknown][] => {
    if (subject.kind !== 'key') return [];
    const own = record[subject.name as keyof FileRecord] as unknown;
    return [[subject.name, own ?? scalarsOf(record, subject)[0]]];
  });
  const raw = Object.entries(record.raw)
    .map(
      ([miner, all]) =>
        [miner, only(all, (key) => rawKeys.includes(rawNameOf(miner, key)))] as const,
    )
    .filter(([, kept]) => Object.keys(kept).length > 0);
  return {
    ...Object.fromEntries(keys),
    path: record.path.toWellFormed(),
    pathBytes: record.pathBytes,
    fields: fields.length > 0 ? only(record.fields, (name) => fields.includes(name)) : undefined,
    raw: rawKeys.length > 0 ? Object.fromEntries(raw) : undefined,
  };
}

/** Gives the number of records. */
export async function printRecords(
  records: AsyncIterable<FileRecord>,
  columns: readonly Named[],
): Promise<number> {
  let count = 0;
  async function* rows(): AsyncGenerator<string[]> {
    for await (const record of records) {
      count++;
      yield columns.map((column) => {
        const cell = isKey(column, 'size') ? sized(record.size) : cellOf(record, column);
        return column.type === 'date' ? cell.replace('T', ' ').slice(0, 16) : cell;
      });
    }
  }
  const layout = columns.map((column) => ({
    title: unitOf(column.subject) ?? column.subject.name,
    isNumeric: column.type === 'number',
    isWhole: isKey(column, 'path') || isKey(column, 'errors'),
  }));
  await printTable(layout, rows());
  return count;
}
