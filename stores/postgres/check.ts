import type { PluginOptions } from '../../src/model/miner.js';
import { postgresOptions } from './options.js';
import { requireCreatable } from './schema.js';
import { Server } from './server.js';
import { versionOf } from './version.js';

/** Throws if a store with these options could not use its database. This writes nothing. */
export async function checkDatabase(options: PluginOptions, seconds: number): Promise<void> {
  const check = (server: Server): Promise<void> =>
    server.transact(async (sql) => {
      if (!(await versionOf(sql))) await requireCreatable(sql, server.place);
    });
  await (await Server.open(postgresOptions.parse(options).url, check, seconds)).close();
}
