/**
 * For the companions that other programs write, where `describes` is not enough: one name can stand
 * for many files, or be an ordinary file's. A companion and a file are matched by a common key.
 */
import type { Companion } from './miner.js';

export interface Claim {
  keys: readonly string[];
  /** Whether only its content tells that it is a companion. */
  isDoubtful: boolean;
  /** Whether it describes files of any name in its folder. Otherwise they are of its family. */
  describesSiblings?: boolean;
  /** The claim lapses if the folder has a file of this name. */
  yieldsTo?: string;
}

export interface CompanionRules {
  claimOf(name: string): Claim | undefined;
  /** Whether its claim has `describesSiblings`. It is quicker than `claimOf`. */
  mayDescribeSiblings(name: string): boolean;
  /** The keys under which a file takes companions, of those that are claimed. */
  keysOf(name: string, isClaimed: (key: string) => boolean): string[];
  /** Whether the start of a doubtful file shows it to be a companion. */
  confirms(name: string, head: Buffer): boolean;
  /** Of a file's claimed companions, those that go along with it, each with its new name. */
  renamed(companions: readonly Companion[], name: string, newName: string): Map<string, string>;
}
