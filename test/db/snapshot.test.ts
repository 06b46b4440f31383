import { expect, onTestFinished, test } from 'vitest';
import { stubOf } from '../../src/model/stub-record.js';
import { Queries, recordsOf } from '../../src/workspace/queries.js';
import openStore from '../../stores/lmdb/index.js';
import { sandbox } from '../support/sandbox.js';

const IDS = Array.from({ length: 600 }, (_, at) => 1 + at * 40);

test.for(['size', '-size'])(
  'a search by %s keeps its snapshot while others write and read',
  async (sort) => {
    const { index } = sandbox();
    const store = await openStore({ folder: index }, { host: 'here', scratch: index });
    onTestFinished(() => store.close());
    const queries = Queries.at({ index });
    async function setSizes(sizeOf) {
      for (const id of IDS)
        await store.store({ ...stubOf(id, 'here', `/${id}`), size: sizeOf(id) });
      await store.finish();
      return queries.count('size>0 size<100000', {});
    }
    await setSizes((id) => id);
    const search = await queries.search('size>0 size<100000', [], {});
    onTestFinished(() => search.source.close());

    expect(await setSizes((id) => 200_000 - id)).toBe(0);
    const sizes = [];
    for await (const { size } of recordsOf(search, { sort })) {
      if (sizes.push(size) === 5) expect(await setSizes(() => 7)).toBe(IDS.length);
    }
    expect(sizes).toEqual(sort === 'size' ? IDS : IDS.toReversed());
  },
);
