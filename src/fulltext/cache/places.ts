/**
 * What is known of the sections that searches have met. Looking one up costs several times what finding
 * it does, so a connection remembers them: a section never changes, and its id is never used again.
 */
import type { Connection } from './connection.js';

export interface Text {
  id: number;
  /** In words. */
  length: number;
  /** None while it is unfinished, or waits to be removed. */
  records: readonly number[];
  /** The state of the cache in which those two were read. */
  version?: string;
}

/** A section that has a match. */
export interface Place {
  section: number;
  text: Text;
  /** In words. */
  length: number;
  /** As `guessLanguage` gave them. */
  languages: string;
}

/** About 50 MB. */
const MOST_KEPT = 250_000;

export class Places {
  static readonly #byConnection = new WeakMap<Connection, Places>();

  readonly #db: Connection;
  readonly #places = new Map<number, Place>();
  readonly #texts = new Map<number, Text>();
  #version: string | undefined;
  #meanLength: number | undefined;

  private constructor(db: Connection) {
    this.#db = db;
  }

  /** For the cache as the connection sees it now. */
  static of(db: Connection): Places {
    const known = Places.#byConnection.get(db);
    const places = known && known.#places.size <= MOST_KEPT ? known : new Places(db);
    Places.#byConnection.set(db, places);
    const version = [db.value('PRAGMA data_version'), db.value('SELECT total_changes()')].join();
    if (version !== places.#version) places.#meanLength = undefined;
    places.#version = version;
    return places;
  }

  /** Of the texts that have words. */
  get meanLength(): number {
    const sql = 'SELECT avg(length) FROM texts WHERE length > 0';
    return (this.#meanLength ??= this.#db.value<number>(sql) ?? 1);
  }

  #readSections(ids: readonly number[]): void {
    const [sections, texts, lengths, languages] = this.#db.lists<
      [number[], number[], number[], string[]]
    >(
      `SELECT json_group_array(sections.id), json_group_array(text), json_group_array(length),
         json_group_array(language) FROM json_each(?) CROSS JOIN sections ON sections.id = value`,
      JSON.stringify(ids),
    );
    sections.forEach((section, at) => {
      const id = texts[at] ?? 0;
      let text = this.#texts.get(id);
      if (!text) this.#texts.set(id, (text = { id, length: 0, records: [], version: undefined }));
      const place = { section, text, length: lengths[at] ?? 0, languages: languages[at] ?? '' };
      this.#places.set(section, place);
    });
  }

  #readTexts(stale: readonly Text[]): void {
    const [places, records, lengths] = this.#db.lists<[number[], number[], number[]]>(
      `SELECT json_group_array(key), json_group_array(files.id), json_group_array(length)
       FROM json_each(?) CROSS JOIN files ON text = value CROSS JOIN texts ON texts.id = text`,
      JSON.stringify(stale.map(({ id }) => id)),
    );
    const fresh = stale.map((): number[] => []);
    places.forEach((place, at) => {
      fresh[place]?.push(records[at] ?? 0);
      const text = stale[place];
      if (text) text.length = lengths[at] ?? 0;
    });
    stale.forEach((text, at) => (text.records = fresh[at] ?? []));
  }

  at(sections: readonly number[]): Place[] {
    const places = sections.map((id) => this.#places.get(id));
    const unknown = sections.filter((_, at) => !places[at]);
    if (unknown.length > 0) this.#readSections(unknown);
    const [found, stale]: [Place[], Text[]] = [[], []];
    sections.forEach((id, at) => {
      const place = places[at] ?? this.#places.get(id);
      if (!place) return;
      found.push(place);
      if (place.text.version !== this.#version) stale.push(place.text);
      place.text.version = this.#version;
    });
    if (stale.length > 0) this.#readTexts(stale);
    return found;
  }
}
