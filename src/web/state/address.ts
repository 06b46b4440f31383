/** What the page shows, and how the query string of its URL spells that. */

export const VIEWS = ['grid', 'list', 'map', 'duplicates', 'errors'] as const;
export type View = (typeof VIEWS)[number];

export type MapPosition = [latitude: number, longitude: number, zoom: number];

export interface Address {
  q: string;
  view: View;
  sort?: string;
  /** The id of the open file. */
  file?: number;
  /** The page of the open file. */
  page?: number;
  /** Its member or attachment. */
  part?: string;
  at?: MapPosition;
}

/** The id of a file in PostgreSQL may be any safe integer. */
const countIn = (text: string | null): number | undefined =>
  text && /^[1-9]\d*$/.test(text) && Number.isSafeInteger(Number(text)) ? Number(text) : undefined;

function positionIn(text: string | null): MapPosition | undefined {
  const [latitude = NaN, longitude = NaN, zoom = NaN] = text?.split(',').map(parseFloat) ?? [];
  const isValid = Math.abs(latitude) <= 90 && Math.abs(longitude) <= 360 && zoom >= 0 && zoom < 30;
  return isValid ? [latitude, longitude, zoom] : undefined;
}

export function parseAddress(search: string): Address {
  const given = new URLSearchParams(search);
  return {
    q: given.get('q') ?? '',
    view: VIEWS.find((view) => view === given.get('view')) ?? 'grid',
    sort: given.get('sort') || undefined,
    file: countIn(given.get('file')),
    page: countIn(given.get('page')),
    part: given.get('part') || undefined,
    at: positionIn(given.get('at')),
  };
}

export type Parameters = Record<string, string | number | number[] | undefined>;

/** `?a=1`, or nothing. Empty values are left out. */
export function queryString(parameters: Parameters): string {
  const pairs = Object.entries(parameters)
    .map(([name, value = '']) => [name, String(value)])
    .filter(([, value]) => value !== '');
  const text = new URLSearchParams(pairs).toString().replace(/%3A|%2C|%2F/g, decodeURIComponent);
  return text && `?${text}`;
}

export function formatAddress({ q, view, sort, file, page, part, at }: Address): string {
  return queryString({
    q,
    view: view === 'grid' ? undefined : view,
    sort,
    at: view === 'map' ? at : undefined,
    ...(file && { file, page, part }),
  });
}

/** Whether a view lists the matches one by one. */
export const showsHits = (view: View): boolean => view !== 'map' && view !== 'duplicates';
