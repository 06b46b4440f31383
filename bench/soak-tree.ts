/** The tree of the soak, and the seeded changes to it. */
import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { page } from './trees.js';

const [FOLDERS, PLACES_A_FOLDER] = [130, 100];
const FEWEST_FILES = 10_500;

/** The first folders lie on a drive that comes and goes. */
const DRIVE_FOLDERS = 3;

/** Gives whole numbers below a bound, from a linear congruential generator's high bits. */
export function seeded(seed: number): (bound: number) => number {
  let state = seed;
  return (bound) => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

const sidecar = (title: string): string =>
  `<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">` +
  `<rdf:Description xmlns:dc="http://purl.org/dc/elements/1.1/" dc:title="${title}"/></rdf:RDF></x:xmpmeta>`;

/** A place is a name that a file may have. Its number says which folder it is in. */
export class SoakTree {
  readonly root: string;
  changes = 0;
  isMounted = false;
  readonly #drive: string;
  readonly #random: (bound: number) => number;
  readonly #folders: string[];
  readonly #taken = new Set<number>();

  constructor(scratch: string, seed: number) {
    [this.root, this.#drive] = [join(scratch, 'tree'), join(scratch, 'drive')];
    this.#random = seeded(seed);
    for (const folder of [this.#drive, `${this.root}/mount`])
      fs.mkdirSync(folder, { recursive: true });
    execFileSync('mount', ['-t', 'tmpfs', 'none', this.#drive]);
    this.toggleMount();
    this.#folders = Array.from({ length: FOLDERS }, (_, at) => this.#newFolderPath(at));
    for (const folder of this.#folders) fs.mkdirSync(folder, { recursive: true });
    for (let place = 0; place < FOLDERS * PLACES_A_FOLDER; place++)
      if (place % 10 > 0) this.#write(place);
  }

  /** The drive is changed through its other mount point, and so also while it is away. */
  toggleMount(): void {
    const point = `${this.root}/mount`;
    if (this.isMounted) execFileSync('umount', ['--lazy', point]);
    else execFileSync('mount', ['--bind', this.#drive, point]);
    this.isMounted = !this.isMounted;
  }

  #newFolderPath(at: number): string {
    const parent = at < DRIVE_FOLDERS ? this.#drive : `${this.root}/${this.#random(8)}`;
    return `${parent}/${at}-${this.changes}`;
  }

  #pathOf(place: number): string {
    return `${this.#folders[Math.floor(place / PLACES_A_FOLDER)]}/${place}.html`;
  }

  #write(place: number, path = this.#pathOf(place)): void {
    fs.writeFileSync(path, page(`Page ${this.changes}`));
    this.#taken.add(place);
  }

  #moveFolder(at: number): void {
    const path = this.#newFolderPath(at);
    fs.mkdirSync(join(path, '..'), { recursive: true });
    fs.renameSync(this.#folders[at] ?? '', path);
    this.#folders[at] = path;
  }

  #emptyFolder(at: number): void {
    fs.rmSync(this.#folders[at] ?? '', { recursive: true });
    fs.mkdirSync(this.#folders[at] ?? '');
    for (let n = 0; n < PLACES_A_FOLDER; n++) this.#taken.delete(at * PLACES_A_FOLDER + n);
  }

  change(): void {
    this.changes++;
    const [place, kind] = [this.#random(FOLDERS * PLACES_A_FOLDER), this.#random(2000)];
    const [path, folder] = [this.#pathOf(place), Math.floor(place / PLACES_A_FOLDER)];
    const mayRemove = this.#taken.size > FEWEST_FILES;
    if (kind < 2) return this.#moveFolder(folder);
    if (kind < 3 && mayRemove) return this.#emptyFolder(folder);
    if (!this.#taken.has(place)) return this.#write(place);
    if (kind < 150 && mayRemove) {
      fs.rmSync(path);
      this.#taken.delete(place);
    } else if (kind < 300 && mayRemove && folder >= DRIVE_FOLDERS) {
      const first = DRIVE_FOLDERS * PLACES_A_FOLDER;
      const target = first + this.#random(FOLDERS * PLACES_A_FOLDER - first);
      fs.renameSync(path, this.#pathOf(target));
      this.#taken.delete(place);
      this.#taken.add(target);
    } else if (kind < 500) {
      this.#write(place, `${path}.part`);
      fs.renameSync(`${path}.part`, path);
    } else if (kind < 560 && place % 8 === 0) {
      if (fs.existsSync(`${path}.xmp`)) fs.rmSync(`${path}.xmp`);
      else fs.writeFileSync(`${path}.xmp`, sidecar(`Sidecar ${this.changes}`));
    } else if (kind < 700) fs.utimesSync(path, this.changes, this.changes);
    else this.#write(place);
  }

  /** More events than the kernel queues. It merges only those that repeat the last. */
  flood(): void {
    const length = Number(fs.readFileSync('/proc/sys/fs/inotify/max_queued_events', 'latin1'));
    const paths = [...this.#taken]
      .filter((place) => place >= DRIVE_FOLDERS * PLACES_A_FOLDER)
      .slice(0, 2)
      .map((place) => this.#pathOf(place));
    for (let n = 0; n < length; n += 2) for (const path of paths) fs.utimesSync(path, n, n);
  }
}
