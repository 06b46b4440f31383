import { createHash } from 'node:crypto';
import { FIRST_SAVED_ID } from './schema.js';

/** The ids of an index, and as many of the database's own. */
const IDS_OF_A_HOST = 2 * FIRST_SAVED_ID;
const MOST_HOSTS = 2 ** 53 / IDS_OF_A_HOST;

export const ownIdOf = (sharedId: number): number => sharedId % IDS_OF_A_HOST;

/**
 * Each host numbers its own records, so an id that is unique among all of them also holds a number for
 * the host. That comes from its name, and so stays when others come or go. A lone host keeps its ids.
 */
export class SharedIds {
  readonly #hosts = new Map<number, string>();
  readonly #numbers = new Map<string, number>();

  /** `hosts` is sorted. */
  constructor(hosts: readonly string[]) {
    for (const host of hosts) {
      let number = hosts.length === 1 ? 0 : SharedIds.#firstChoiceOf(host);
      while (this.#hosts.has(number)) number = (number + 1) % MOST_HOSTS;
      this.#hosts.set(number, host);
      this.#numbers.set(host, number);
    }
  }

  static #firstChoiceOf(host: string): number {
    return createHash('sha256').update(host).digest().readUInt32BE() % MOST_HOSTS;
  }

  idOf(host: string, ownId: number): number {
    return (this.#numbers.get(host) ?? SharedIds.#firstChoiceOf(host)) * IDS_OF_A_HOST + ownId;
  }

  hostOf(sharedId: number): string | undefined {
    return this.#hosts.get(Math.floor(sharedId / IDS_OF_A_HOST));
  }
}
