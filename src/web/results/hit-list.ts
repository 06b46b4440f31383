/** The hits of one search, of which only those near the screen are held. */
import type { Hit, Page } from '../../browse/answers.js';
import { asRequestError } from '../api/request.js';
import type { RequestError } from '../api/request.js';
import { Store } from '../state/store.js';

export const BLOCK_SIZE = 60;
const MOST_BLOCKS = 30;
const LONGEST_PAGE = 500;

export type FetchPage = (offset: number, limit: number, signal: AbortSignal) => Promise<Page>;

export interface Hits {
  /** Absent until the first answer. */
  total?: number;
  notes?: string[];
  fault?: RequestError;
  blocks: ReadonlyMap<number, Hit[]>;
}

const blockOf = (index: number): number => Math.floor(index / BLOCK_SIZE);

function blocksBetween(first: number, last: number): number[] {
  const start = blockOf(Math.max(0, first));
  return Array.from({ length: Math.max(1, blockOf(last) - start + 1) }, (_, at) => start + at);
}

export const hitAt = ({ blocks }: Hits, index: number): Hit | undefined =>
  blocks.get(blockOf(index))?.[index % BLOCK_SIZE];

export function indexOf({ blocks }: Pick<Hits, 'blocks'>, id: number): number | undefined {
  for (const [block, hits] of blocks) {
    const at = hits.findIndex(({ record }) => record.id === id);
    if (at >= 0) return block * BLOCK_SIZE + at;
  }
  return undefined;
}

export class HitList extends Store<Hits> {
  readonly #fetchPage: FetchPage;
  readonly #closing = new AbortController();
  readonly #loading = new Map<number, AbortController>();
  #wanted: [first: number, last: number] = [0, 0];

  constructor(fetchPage: FetchPage) {
    super({ blocks: new Map() });
    this.#fetchPage = fetchPage;
  }

  get signal(): AbortSignal {
    return this.#closing.signal;
  }

  /** Loads these hits, and gives up on those that were wanted before. */
  want(first: number, last: number): void {
    this.#wanted = [first, last];
    const blocks = blocksBetween(first, last);
    this.#abort((block) => !blocks.includes(block));
    for (const block of blocks)
      if (!this.value.blocks.has(block) && !this.#loading.has(block)) void this.#load(block);
  }

  /** Asks again for what is wanted, and replaces all that is held in one step. */
  async refresh(): Promise<void> {
    const [first, last] = this.#wanted;
    const before = this.value;
    try {
      let next = await this.#fetchBlocks(blocksBetween(first, last));
      // So many files may have come or gone above the screen that its own are now elsewhere.
      const id = hitAt(before, Math.floor((first + last) / 2))?.record.id;
      const growth = (next.total ?? 0) - (before.total ?? 0);
      if (first > 0 && growth !== 0 && id !== undefined && indexOf(next, id) === undefined) {
        const moved = await this.#fetchBlocks(blocksBetween(first + growth, last + growth));
        next = { ...moved, blocks: new Map([...next.blocks, ...moved.blocks]) };
      }
      this.#abort(() => true);
      this.set(next);
      this.want(...this.#wanted);
    } catch (error) {
      this.#fail(error, this.signal);
    }
  }

  /** The hits from `first` to `last`, held or not. */
  async between(first: number, last: number): Promise<Hit[]> {
    const hits: Hit[] = [];
    for (let index = first; index <= last; index = first + hits.length) {
      const held = hitAt(this.value, index);
      const limit = Math.min(LONGEST_PAGE, last - index + 1);
      const more = held ? [held] : (await this.#fetchPage(index, limit, this.signal)).hits;
      if (more.length === 0) break;
      hits.push(...more);
    }
    return hits;
  }

  close(): void {
    this.#closing.abort();
    this.#abort(() => true);
  }

  #abort(isUnwanted: (block: number) => boolean): void {
    for (const [block, controller] of this.#loading) {
      if (!isUnwanted(block)) continue;
      controller.abort();
      this.#loading.delete(block);
    }
  }

  async #fetchBlocks(blocks: number[], signal = this.signal): Promise<Hits> {
    const pages = await Promise.all(
      blocks.map((block) => this.#fetchPage(block * BLOCK_SIZE, BLOCK_SIZE, signal)),
    );
    signal.throwIfAborted();
    const loaded = new Map(blocks.map((block, at) => [block, pages[at]?.hits ?? []]));
    return { total: pages[0]?.total, notes: pages[0]?.notes, blocks: loaded };
  }

  async #load(block: number): Promise<void> {
    const controller = new AbortController();
    this.#loading.set(block, controller);
    try {
      const loaded = await this.#fetchBlocks([block], controller.signal);
      const nearest = [...this.value.blocks, ...loaded.blocks]
        .sort(([a], [b]) => Math.abs(a - block) - Math.abs(b - block))
        .slice(0, MOST_BLOCKS);
      this.set({ ...loaded, blocks: new Map(nearest) });
    } catch (error) {
      this.#fail(error, controller.signal);
    } finally {
      if (this.#loading.get(block) === controller) this.#loading.delete(block);
    }
  }

  #fail(error: unknown, signal: AbortSignal): void {
    if (!signal.aborted) this.set({ ...this.value, fault: asRequestError(error) });
  }
}
