import type { FileHandle } from 'node:fs/promises';
import { BlockReader, BlockWriter, extendBlocks } from './blocks.js';
import type { Block } from './blocks.js';
import { utf8Of } from './encoding.js';
import type { FoundFrame, FoundItem, Layout } from './layout.js';
import { pause, turnIsOver } from './pace.js';
import { Scanner } from './scanner.js';
import { openScratchFile, Sorter } from './sorter.js';

const BYTE_ORDER_MARK = '\xef\xbb\xbf';

/** The items of one version of a store's file, in order. */
export class Snapshot extends BlockReader {
  constructor(
    handle: FileHandle,
    blocks: readonly Block[],
    readonly frame: FoundFrame,
    layout: Layout,
  ) {
    super(handle, blocks, (text) => layout.read(new Scanner([frame.head + text + frame.tail])));
  }
}

function itemsIn(chunks: Iterable<string>, layout: Layout): Generator<FoundItem, FoundFrame> {
  const scanner = new Scanner(chunks);
  while (scanner.peek(3) === BYTE_ORDER_MARK) scanner.at += 3;
  return layout.read(scanner);
}

/** Uses the file where it lies, if it is sorted and laid out as the store does it. */
async function readInPlace(handle: FileHandle, layout: Layout): Promise<Snapshot | undefined> {
  const { chunks, recoded } = await utf8Of(handle.fd);
  if (recoded) return undefined;
  const items = itemsIn(chunks, layout);
  const blocks: Block[] = [];
  for (let previous = ''; ;) {
    const next = items.next();
    if (next.done) return new Snapshot(handle, blocks, next.value, layout);
    const { path, text, offset } = next.value;
    if (offset === undefined || path <= previous) return undefined;
    extendBlocks(blocks, path, offset, offset + text.length);
    previous = path;
    if (turnIsOver()) await pause();
  }
}

async function readIntoCopy(from: FileHandle, layout: Layout, scratch: string): Promise<Snapshot> {
  const items = itemsIn((await utf8Of(from.fd)).chunks, layout);
  const sorter = new Sorter(scratch);
  const copy = await openScratchFile(scratch);
  try {
    let next = items.next();
    for (; !next.done; next = items.next()) {
      if (sorter.add(next.value)) await sorter.spill();
      if (turnIsOver()) await pause();
    }
    const writer = new BlockWriter(copy, next.value);
    for (const { path, text } of sorter.sorted()) {
      if (writer.add(path, text)) await writer.flush();
      if (turnIsOver()) await pause();
    }
    return new Snapshot(copy, await writer.end(), next.value, layout);
  } catch (error) {
    await copy.close();
    throw error;
  } finally {
    await sorter.clear();
  }
}

/** Checks a whole file. The snapshot reads through `handle`, or through a sorted copy. */
export async function readSnapshot(
  handle: FileHandle,
  layout: Layout,
  scratch: string,
): Promise<Snapshot> {
  return (await readInPlace(handle, layout)) ?? readIntoCopy(handle, layout, scratch);
}
