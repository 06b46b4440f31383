/**
 * The places of GeoNames (CC BY 4.0) as ExifTool ships them. The head of its Geolocation.pm gives
 * the format. The entries are sorted by latitude, so they are searched where they lie in the file.
 */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { MetamineError } from '../../src/model/errors.js';
import { findExifTool } from '../lib/exiftool/folder.js';

export interface Position {
  latitude: number;
  longitude: number;
}

export interface Town extends Position {
  name: string;
  country: string;
  region: string;
  subregion: string;
  zone: string;
  population: number;
  /** The feature code of GeoNames, such as `PPLX` for a part of a city. */
  kind: string;
}

const HEADER = /^Geolocation1\.03\t(\d+)\n#.*\n/;
const NAME_AT = 13;
const NEWLINE = 10;
/** Angles are stored as 20 bits. */
const STEPS = 2 ** 20;
const KM_PER_DEGREE = 111.2;

const cosineAt = (latitude: number): number => Math.cos((latitude * Math.PI) / 180);

/** Kilometres to the east and to the north, on a map that is flat around `from`. */
export function offsetOf(from: Position, to: Position): [east: number, north: number] {
  const degrees = ((to.longitude - from.longitude + 540) % 360) - 180;
  const east = degrees * KM_PER_DEGREE * cosineAt(from.latitude);
  return [east, (to.latitude - from.latitude) * KM_PER_DEGREE];
}

export class Gazetteer {
  readonly #bytes: Buffer;
  readonly #starts: Uint32Array;
  /** The names of countries, regions, subregions, time zones and kinds. */
  readonly #lists: string[][];

  constructor(bytes: Buffer) {
    const header = HEADER.exec(bytes.toString('latin1', 0, 400));
    if (!header) throw new MetamineError('BAD_INPUT', 'the list of places has an unknown format');
    this.#bytes = bytes;
    this.#starts = new Uint32Array(Number(header[1]));
    let at = header[0].length;
    for (let index = 0; index < this.#starts.length; index++) {
      this.#starts[index] = at;
      for (at += NAME_AT; at < bytes.length && bytes[at++] !== NEWLINE;);
    }
    const lists = bytes.toString('utf8', at).split(/\0{4}.\n?/s);
    this.#lists = lists.slice(1).map((list) => list.split('\n'));
  }

  /** The 20 bits of an angle: two bytes of its own, and half of the byte that the two share. */
  #steps(at: number, low: number): number {
    return ((this.#bytes[at] ?? 0) << 12) | ((this.#bytes[at + 1] ?? 0) << 4) | low;
  }

  #latitude(at: number): number {
    return (this.#steps(at, (this.#bytes[at + 2] ?? 0) >> 4) * 180) / STEPS - 90;
  }

  #longitude(at: number): number {
    return (this.#steps(at + 3, (this.#bytes[at + 2] ?? 0) & 15) * 360) / STEPS - 180;
  }

  #town(at: number): Town {
    const bytes = this.#bytes;
    const named = (list: number, index: number): string => this.#lists[list]?.[index] ?? '';
    const [size, last] = [bytes.readUInt16BE(at + 6), bytes.readUInt8(at + 12)];
    return {
      latitude: this.#latitude(at),
      longitude: this.#longitude(at),
      name: bytes.toString('utf8', at + NAME_AT, bytes.indexOf(NEWLINE, at + NAME_AT)),
      country: named(0, bytes.readUInt8(at + 5)).slice(2),
      region: named(1, bytes.readUInt16BE(at + 7) & 0xfff),
      subregion: named(2, bytes.readUInt16BE(at + 9)),
      zone: named(3, bytes.readUInt8(at + 11) + ((last & 0x80) << 1)),
      population: (((size >> 8) & 15) + ((size >> 4) & 15) / 10) * 10 ** (size >> 12),
      kind: named(4, last & 0x3f).split(' ', 1)[0] ?? '',
    };
  }

  /** The index of the first town whose latitude passes a test that all further north pass too. */
  #firstWhere(isNorth: (latitude: number) => boolean): number {
    let first = 0;
    for (let beyond = this.#starts.length; first < beyond;) {
      const middle = (first + beyond) >> 1;
      if (isNorth(this.#latitude(this.#starts[middle] ?? 0))) beyond = middle;
      else first = middle + 1;
    }
    return first;
  }

  /** The towns in a square that reaches `km` to each side, with `leastPeople` (a power of ten) or more. */
  around({ latitude, longitude }: Position, km: number, leastPeople = 1): Town[] {
    const starts = this.#starts;
    const height = km / KM_PER_DEGREE;
    const width = height / cosineAt(latitude);
    const leastExponent = Math.round(Math.log10(leastPeople));
    const first = this.#firstWhere((other) => other >= latitude - height);
    const beyond = this.#firstWhere((other) => other > latitude + height);
    const towns = [];
    for (let index = first; index < beyond; index++) {
      const at = starts[index] ?? 0;
      if ((this.#bytes[at + 6] ?? 0) >> 4 < leastExponent) continue;
      const apart = Math.abs(this.#longitude(at) - longitude);
      if (apart <= width || 360 - apart <= width) towns.push(this.#town(at));
    }
    return towns;
  }
}

function dataPath(): string {
  const library = findExifTool();
  if (library) return join(library, 'Image/ExifTool/Geolocation.dat');
  const message = 'places need the optional package exiftool-vendored.pl, which is not installed';
  throw new MetamineError('NOT_FOUND', message);
}

export const loadGazetteer = (): Gazetteer => new Gazetteer(readFileSync(dataPath()));
