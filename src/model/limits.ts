/** What one file may cost. Past a limit, a refusal goes into the record's `errors`. */
export interface Limits {
  /** Seconds that a miner may spend on one file. */
  timeout: number;
  /** Bytes of memory that a miner may take for one file. */
  memory: number;
  /** Bytes of a sidecar or a metadata block, after decompression. */
  block: number;
  /** Bytes of an attribute file or of one value. */
  value: number;
  /** Levels of nesting in XML, YAML or JSON. */
  depth: number;
}

export const DEFAULT_LIMITS: Readonly<Limits> = {
  timeout: 30,
  memory: 512 * 2 ** 20,
  block: 16 * 2 ** 20,
  value: 64 * 2 ** 10,
  depth: 200,
};
