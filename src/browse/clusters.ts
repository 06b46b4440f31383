/** Gathers positions in a grid on the web map, whose world is 256 pixels wide at zoom 0. */
import type { Box, Cluster, MapAnswer } from './answers.js';

const CELL_PIXELS = 64;

/** Markers that lie closer would cover each other. */
const NEAREST_PIXELS = 44;

const DEEPEST_ZOOM = 22;

/** A box far larger than any screen gets larger cells. */
const MOST_CELLS = 8192;

/** Where the web map ends. */
const FURTHEST_LATITUDE = 85.0511;

/** From 0 in the west to 1 in the east. */
const xOf = (longitude: number): number => longitude / 360 + 0.5;

/** From 0 in the north to 1 in the south. */
function yOf(latitude: number): number {
  const shown = Math.max(-FURTHEST_LATITUDE, Math.min(latitude, FURTHEST_LATITUDE));
  const sine = Math.sin((shown * Math.PI) / 180);
  return 0.5 - Math.log((1 + sine) / (1 - sine)) / (4 * Math.PI);
}

/** Some positions: how many, their sums and their bounds. */
class Points {
  count = 0;
  id = 0;
  latitudes = 0;
  longitudes = 0;
  west = Infinity;
  south = Infinity;
  east = -Infinity;
  north = -Infinity;

  add(id: number, latitude: number, longitude: number): void {
    if (this.count++ === 0) this.id = id;
    this.latitudes += latitude;
    this.longitudes += longitude;
    if (longitude < this.west) this.west = longitude;
    if (longitude > this.east) this.east = longitude;
    if (latitude < this.south) this.south = latitude;
    if (latitude > this.north) this.north = latitude;
  }

  get box(): Box {
    return [this.west, this.south, this.east, this.north];
  }

  /** Cells do not overlap, so the bounds of one's points hold no others. */
  get condition(): string {
    const range = (low: number, high: number): string =>
      low === high ? String(low) : `${low}..${high}`;
    return `latitude:${range(this.south, this.north)} longitude:${range(this.west, this.east)}`;
  }
}

function clusterOf(cells: [Points, ...Points[]]): Cluster {
  const sum = (part: (cell: Points) => number): number =>
    cells.reduce((total, cell) => total + part(cell), 0);
  const count = sum((cell) => cell.count);
  const west = Math.min(...cells.map((cell) => cell.west));
  const south = Math.min(...cells.map((cell) => cell.south));
  const east = Math.max(...cells.map((cell) => cell.east));
  const north = Math.max(...cells.map((cell) => cell.north));
  return {
    // Rounding can push a mean past the values that it is of.
    latitude: Math.max(south, Math.min(sum((cell) => cell.latitudes) / count, north)),
    longitude: Math.max(west, Math.min(sum((cell) => cell.longitudes) / count, east)),
    count,
    id: cells[0].id,
    box: [west, south, east, north],
    condition: `(${cells.map((cell) => cell.condition).join(' OR ')})`,
  };
}

/** Takes positions one by one. A cell that reaches into the box counts whole, so panning moves no marker. */
export class Grid {
  readonly #all = new Points();
  readonly #cells = new Map<number, Points>();
  /** How many cells span the world. */
  readonly #size: number;
  readonly #firstColumn: number;
  readonly #columns: number;
  readonly #firstRow: number;
  readonly #lastRow: number;

  /** Across the date line, `east` is either less than `west` or more than 180. */
  constructor([west, south, east, north]: Box, zoom: number) {
    const width = Math.min(1, east >= west ? (east - west) / 360 : 1 - (((west - east) / 360) % 1));
    const area = width * (yOf(south) - yOf(north));
    let size = (256 / CELL_PIXELS) * 2 ** Math.max(0, Math.min(Math.round(zoom), DEEPEST_ZOOM));
    while (area * size * size > MOST_CELLS || width * size > MOST_CELLS) size /= 2;
    this.#size = size;
    const left = xOf(west) - Math.floor(xOf(west));
    this.#firstColumn = Math.floor(left * size);
    this.#columns = Math.min(size, Math.floor((left + width) * size) - this.#firstColumn + 1);
    this.#firstRow = Math.floor(yOf(north) * size);
    this.#lastRow = Math.floor(yOf(south) * size);
  }

  add(id: number, latitude: number, longitude: number): void {
    this.#all.add(id, latitude, longitude);
    const size = this.#size;
    const column = Math.max(0, Math.min(Math.floor(xOf(longitude) * size), size - 1));
    if ((column - this.#firstColumn + size) % size >= this.#columns) return;
    const row = Math.floor(yOf(latitude) * size);
    if (row < this.#firstRow || row > this.#lastRow) return;
    let cell = this.#cells.get(row * size + column);
    if (!cell) this.#cells.set(row * size + column, (cell = new Points()));
    cell.add(id, latitude, longitude);
  }

  #areClose(a: Points, b: Points): boolean {
    const across = xOf(a.longitudes / a.count) - xOf(b.longitudes / b.count);
    const down = yOf(a.latitudes / a.count) - yOf(b.latitudes / b.count);
    return Math.hypot(across, down) * this.#size * CELL_PIXELS < NEAREST_PIXELS;
  }

  /** The fullest cells take in their close neighbours, as a town may lie on a line of the grid. */
  answer(): MapAnswer {
    const left = new Map(
      [...this.#cells].sort(([a, one], [b, other]) => other.count - one.count || a - b),
    );
    const steps = [-this.#size, 0, this.#size].flatMap((row) => [row - 1, row, row + 1]);
    const clusters: Cluster[] = [];
    for (const [key, cell] of left) {
      left.delete(key);
      const close = steps.flatMap((step) => {
        const other = left.get(key + step);
        return other && this.#areClose(cell, other) && left.delete(key + step) ? other : [];
      });
      clusters.push(clusterOf([cell, ...close]));
    }
    const { count: total, box } = this.#all;
    return total > 0 ? { total, box, clusters } : { total, clusters };
  }
}
