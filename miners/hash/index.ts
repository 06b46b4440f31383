import { defineMiner, Priority } from '../../src/model/miner.js';

let digester: Promise<typeof import('./digests.js')> | undefined;

export default defineMiner(() => ({
  name: 'hash',
  version: 1,
  priority: Priority.hash,
  accepts: () => true,
  async mine(file) {
    const { digestsOf } = await (digester ??= import('./digests.js'));
    const digests = digestsOf(file.fd);
    return { fields: digests, raw: digests };
  },
}));
