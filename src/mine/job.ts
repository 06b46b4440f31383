/** What crosses between the main thread and the workers. */
import type { MinerSpec } from '../config/config.js';
import type { Fingerprint } from '../fs/fingerprint.js';
import type { Fields, FieldTypes } from '../model/fields.js';
import type { Limits } from '../model/limits.js';
import type { FieldMap } from '../model/values.js';

/** What every worker is started with. */
export interface Setup {
  miners: MinerSpec[];
  fields: FieldTypes;
  /** Those of `fields` that the config names, in its order. */
  declared?: FieldTypes;
  /** The raw keys that the config names for its fields. */
  from?: FieldMap;
  limits: Limits;
  encoding?: string;
  exclude: string[];
  /** The paths of metamine's own index and outputs. */
  own: string[];
}

/** A companion as a listing found it. */
export interface CompanionRef {
  miner: string;
  path: string;
  /** A digest of its name and fingerprint. */
  stamp: number;
  inherited: boolean;
}

/** One file to mine. */
export interface Job {
  path: string;
  fingerprint: Fingerprint;
  companions: CompanionRef[];
  /** The file's entry in the index, if its content is known to be unchanged since. */
  previous?: string;
  /** The kept values. */
  kept?: Fields;
  /** The miners that must not be run on this file, each with the error to record. */
  skippedMiners?: Record<string, string>;
}

export interface Mined {
  entry: string;
  /** The record's index terms. Absent if the record is as it was. */
  terms?: string;
  /** Whether a miner ran. */
  mined: boolean;
  failed: boolean;
  /** The file changed under the miners, or a fault may pass: the next reconcile must look again. */
  unsettled: boolean;
}

/** Null where the file has vanished. */
export type Outcome = Mined | null;

export interface MinerInfo {
  name: string;
  priority: number;
  inheritedPriority: number;
}
