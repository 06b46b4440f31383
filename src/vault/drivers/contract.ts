import type { NewEntry, Snapshot } from '../entry.js';
import type { MetaChange } from '../meta.js';

export interface GroupChange extends MetaChange {
  /** Entries to add. Each replaces the entry of its name; all others stay. */
  entries: readonly NewEntry[];
  /** Whether to compress the added content, if the driver can. */
  compress: boolean;
}

/** Where groups are kept. Tags, names and metadata are checked before they reach a driver. */
export interface GroupDriver {
  /** Whether a finished `write` survives a crash. Only then may `move` remove the sources. */
  readonly durable: boolean;
  tags(): AsyncIterable<string> | Iterable<string>;
  read(tag: string): Promise<Snapshot | undefined>;
  /** Creates the group if need be, and applies the whole change or, if it throws, none of it. */
  write(tag: string, change: GroupChange): Promise<void>;
  /** Gives false if there was no such group. */
  remove(tag: string): Promise<boolean>;
}
