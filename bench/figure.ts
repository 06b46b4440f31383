/** One measured value, and the bound that the project holds it to. */
export interface Figure {
  name: string;
  value: number;
  unit: string;
  target?: { atMost?: number; atLeast?: number };
}
