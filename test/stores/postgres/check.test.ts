import { expect, test } from 'vitest';
import { checkDatabase } from '../../../stores/postgres/check.js';
import { usePostgres } from '../../support/postgres.js';

const postgres = usePostgres();

test('the check of an empty database passes, and makes no schema', async () => {
  const { url, sql } = await postgres.database();
  await checkDatabase({ url }, 60);
  expect(await sql(`select from pg_namespace where nspname = 'metamine'`)).toEqual([]);
});

test('the check refuses a database in which the tables could not be made', async () => {
  const { url } = await postgres.database(`encoding 'LATIN1' locale 'C'`);
  await expect(checkDatabase({ url }, 60)).rejects.toThrow("ENCODING 'UTF8'");
});
