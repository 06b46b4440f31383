/** Lines for programs at the other end of a pipe. */
import { print } from './terminal.js';

const CHUNK_LENGTH = 65_536;

/** Prints each item, gathering many into one write. */
export async function printEach<Item>(
  items: AsyncIterable<Item> | Iterable<Item>,
  textOf: (item: Item) => string,
): Promise<void> {
  let chunk = '';
  for await (const item of items) {
    chunk += textOf(item);
    if (chunk.length < CHUNK_LENGTH) continue;
    await print(chunk);
    chunk = '';
  }
  await print(chunk);
}
