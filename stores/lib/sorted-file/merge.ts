import { countLeading } from './blocks.js';
import type { Block, BlockReader } from './blocks.js';
import type { Item } from './layout.js';

function nextOf(items: Iterator<Item>): Item | undefined {
  const next = items.next();
  return next.done ? undefined : next.value;
}

/** Merges sorted sources into one. For a path in several, the last source wins. */
export function* mergeSorted(sources: readonly Iterable<Item>[]): Generator<Item> {
  // In descending order, so that the next item is popped.
  const heads: { item: Item; rank: number; rest: Iterator<Item> }[] = [];
  function advance(rest: Iterator<Item>, rank: number): void {
    const item = nextOf(rest);
    if (!item) return;
    const place = countLeading(heads, (head) =>
      head.item.path === item.path ? head.rank < rank : head.item.path > item.path,
    );
    heads.splice(place, 0, { item, rank, rest });
  }
  sources.forEach((source, rank) => advance(source[Symbol.iterator](), rank));
  let previous: string | undefined;
  for (let head = heads.pop(); head; head = heads.pop()) {
    if (head.item.path !== previous) yield head.item;
    previous = head.item.path;
    advance(head.rest, head.rank);
  }
}

/** A block that no change falls into, or one path with its old item and its change. */
export interface Step {
  readonly block?: Block;
  readonly old?: Item;
  readonly change?: Item;
}

/** Walks a file and sorted changes side by side, parsing only the blocks that have changes. */
export function* align(file: BlockReader | undefined, changes: Iterator<Item>): Generator<Step> {
  let change = nextOf(changes);
  for (const [index, block] of file?.blocks.entries() ?? []) {
    const limit = file?.blocks[index + 1]?.first;
    if (!file || !change || (limit !== undefined && change.path >= limit)) {
      yield { block };
      continue;
    }
    for (const old of file.itemsOf(block)) {
      for (; change && change.path < old.path; change = nextOf(changes)) yield { change };
      if (change?.path === old.path) {
        yield { old, change };
        change = nextOf(changes);
      } else yield { old };
    }
    for (; change && limit !== undefined && change.path < limit; change = nextOf(changes)) {
      yield { change };
    }
  }
  for (; change; change = nextOf(changes)) yield { change };
}
