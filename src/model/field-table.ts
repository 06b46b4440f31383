import type { FieldType } from './fields.js';

/** All that is particular to one common field. */
export interface FieldDefinition {
  readonly type: FieldType;
  /** What people see above its values. */
  readonly label: string;
  /** For the manual, in Markdown. */
  readonly meaning: string;
  /** Other keys that give it where people type the keys. */
  readonly aliases?: readonly string[];
  /** Names from other programs. A query that uses one is pointed to this field. */
  readonly suggestedFor?: readonly string[];
  /** The lowest and the highest value of a number. */
  readonly range?: readonly [number, number];
  /** What may follow a number and is dropped, as the total in `3/12`. */
  readonly total?: RegExp;
  /** Whether a number of seconds may be written as `3:25`. */
  readonly takesClockTime?: boolean;
  /** Whether a number may be written as `1/250`. */
  readonly takesFraction?: boolean;
  /** Whether a number may follow the side of a record, as in `B2`. Each side counts a hundred. */
  readonly takesSide?: boolean;
  /** What may stand around a number and is dropped, as in `50 mm` and `f/2.8`. */
  readonly unit?: RegExp;
  /** Whether a comma belongs to an item of a list, so that only `;` separates. */
  readonly keepsCommas?: boolean;
  /** Whether a list joins the items of all sources. Otherwise the highest source wins. */
  readonly isUnion?: boolean;
}

/**
 * The common fields. Types, schemas, completion and the manual derive from this table.
 * Add a row at the end, then run `npm run generate` and `npm run api-report`.
 */
export const FIELD_TABLE = {
  title: { type: 'text', label: 'Title', meaning: 'What the work is called' },
  description: {
    type: 'text',
    label: 'Description',
    meaning: 'A caption, comment or summary',
    aliases: ['comment', 'caption', 'summary'],
  },
  creator: {
    type: 'multi',
    label: 'Creator',
    meaning: 'Who made it. Split at `;` only, so `Verne, Jules` is one name',
    aliases: ['author', 'authors', 'artist', 'artists', 'creators'],
    keepsCommas: true,
  },
  tags: {
    type: 'multi',
    label: 'Tags',
    meaning: 'Keywords; the union of all sources',
    aliases: ['tag', 'keyword', 'keywords', 'subject', 'subjects'],
    isUnion: true,
  },
  date: {
    type: 'date',
    label: 'Date',
    meaning: 'When the content was made',
    suggestedFor: ['year', 'taken'],
  },
  rating: {
    type: 'number',
    label: 'Rating',
    meaning: 'Stars, or -1 for rejected; `4 of 5` gives 4',
    suggestedFor: ['stars'],
    range: [-1, 5],
    total: / ?(\/|of) ?5$/,
  },
  url: { type: 'text', label: 'URL', meaning: 'Where it came from', aliases: ['source'] },
  language: {
    type: 'text',
    label: 'Language',
    meaning: 'The language of the content',
    aliases: ['lang'],
  },
  copyright: {
    type: 'text',
    label: 'Copyright',
    meaning: 'The notice of rights',
    aliases: ['rights'],
  },
  make: { type: 'text', label: 'Camera make', meaning: 'Who made the camera' },
  model: { type: 'text', label: 'Camera model', meaning: 'The camera', suggestedFor: ['camera'] },
  width: { type: 'number', label: 'Width', meaning: 'Pixels', range: [1, Infinity] },
  height: { type: 'number', label: 'Height', meaning: 'Pixels', range: [1, Infinity] },
  latitude: {
    type: 'number',
    label: 'Latitude',
    meaning: 'Degrees; south is negative',
    range: [-90, 90],
  },
  longitude: {
    type: 'number',
    label: 'Longitude',
    meaning: 'Degrees; west is negative',
    range: [-180, 180],
  },
  album: { type: 'text', label: 'Album', meaning: 'The album that it belongs to' },
  genre: { type: 'multi', label: 'Genre', meaning: 'The kind of work', aliases: ['genres'] },
  track: {
    type: 'number',
    label: 'Track',
    meaning: 'Its place on the album; `3/12` gives 3, and `B2` on a record gives 202',
    takesSide: true,
    range: [0, Infinity],
    total: / ?(\/|of) ?\d*$/,
  },
  duration: {
    type: 'number',
    label: 'Duration',
    meaning: 'Seconds; `3:25` gives 205',
    range: [0, Infinity],
    takesClockTime: true,
  },
  pages: { type: 'number', label: 'Pages', meaning: 'Pages or slides', range: [1, Infinity] },
  people: {
    type: 'multi',
    label: 'People',
    meaning: 'Who is shown, named faces too; the union of all sources',
    suggestedFor: ['person', 'persons', 'face', 'faces'],
    isUnion: true,
  },
  tag_paths: {
    type: 'multi',
    label: 'Tag paths',
    meaning: 'Keywords with their parents, as `Animals/Birds/Heron`; the union of all sources',
    suggestedFor: ['hierarchy'],
    isUnion: true,
  },
  label: {
    type: 'text',
    label: 'Label',
    meaning: 'A colour label, such as `Red`',
    suggestedFor: ['color', 'colour'],
  },
  orientation: {
    type: 'text',
    label: 'Orientation',
    meaning: '`portrait`, `landscape` or `square`, as the picture is shown',
  },
  lens: { type: 'text', label: 'Lens', meaning: 'The lens' },
  iso: { type: 'number', label: 'ISO', meaning: 'The ISO speed', range: [1, Infinity] },
  aperture: {
    type: 'number',
    label: 'Aperture',
    meaning: 'The f-number; `f/2.8` gives 2.8',
    suggestedFor: ['fnumber', 'fstop'],
    range: [0, Infinity],
    unit: /^[fƒ] ?\/? ?/i,
    takesFraction: true,
  },
  focal_length: {
    type: 'number',
    label: 'Focal length',
    meaning: 'Millimetres',
    suggestedFor: ['focal'],
    range: [0, Infinity],
    unit: / ?mm$/i,
    takesFraction: true,
  },
  exposure: {
    type: 'number',
    label: 'Exposure',
    meaning: 'Seconds; `1/250` gives 0.004',
    suggestedFor: ['shutter'],
    range: [0, Infinity],
    unit: / ?s(ec)?$/i,
    takesFraction: true,
  },
  location: {
    type: 'text',
    label: 'Location',
    meaning: 'The spot within the city, such as a building or a district',
    suggestedFor: ['place', 'sublocation'],
  },
  city: { type: 'text', label: 'City', meaning: 'The city or village', suggestedFor: ['town'] },
  region: {
    type: 'text',
    label: 'Region',
    meaning: 'The state or province',
    suggestedFor: ['state', 'province'],
  },
  country: { type: 'text', label: 'Country', meaning: 'The country' },
  album_artist: {
    type: 'multi',
    label: 'Album artist',
    meaning: 'Whom the whole album is credited to. Split at `;` only',
    aliases: ['albumartist'],
    keepsCommas: true,
  },
  composer: {
    type: 'multi',
    label: 'Composer',
    meaning: 'Who wrote the music. Split at `;` only',
    suggestedFor: ['composers'],
    keepsCommas: true,
  },
  disc: {
    type: 'number',
    label: 'Disc',
    meaning: 'Which disc of the album; `1/2` gives 1',
    suggestedFor: ['disk', 'discnumber'],
    range: [0, Infinity],
    total: / ?(\/|of) ?\d*$/,
  },
  publisher: { type: 'text', label: 'Publisher', meaning: 'The publisher or record label' },
  series: { type: 'text', label: 'Series', meaning: 'The series that it is part of' },
  isbn: { type: 'text', label: 'ISBN', meaning: "A book's ISBN" },
  recipient: {
    type: 'multi',
    label: 'Recipient',
    meaning: 'Whom a mail or letter is to. Split at `;` only',
    suggestedFor: ['to', 'recipients'],
    keepsCommas: true,
  },
} as const satisfies Record<string, FieldDefinition>;
