/** One measured value, and the bound that the project holds it to. */
export interface Figure {
  name: string;
  value: number;
  unit: string;
  target?: { atMost?: number; atLeast?: number };
}

/** A benchmark. `scratch` is an empty folder, and `samples` a folder of real files, if one was named. */
export type Bench = (scratch: string, samples?: string) => Promise<Figure[]>;

/** The value that `share` of all are at or below; by default the median. */
export function quantile(values: readonly number[], share = 0.5): number {
  return values.toSorted((a, b) => a - b)[Math.max(0, Math.ceil(values.length * share) - 1)] ?? NaN;
}
