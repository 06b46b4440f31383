/** How the hits of a search are printed. */
import type { SearchHit } from '../model/search-hit.js';
import { printable } from './terminal.js';

const STYLES = { path: '\x1b[35m', place: '\x1b[2m', mark: '\x1b[1;31m' };
const PLAIN = '\x1b[0m';

export const hasColour = (): boolean => !process.env.NO_COLOR && process.env.TERM !== 'dumb';

const placeOf = ({ part, page }: SearchHit): string =>
  [part ?? [], page === undefined ? [] : `page ${page}`].flat().join(', ');

/** The path and the place, and below them the snippet. Without colour, matches stand in brackets. */
export function hitForPeople(hit: SearchHit, isColoured: boolean, withHost = false): string {
  const styled = (style: keyof typeof STYLES, text: string): string =>
    isColoured ? STYLES[style] + printable(text) + PLAIN : printable(text);
  const { record, snippet, marks } = hit;
  let [marked, done] = ['', 0];
  for (const [start, end] of marks) {
    const match = styled('mark', snippet.slice(start, end));
    marked += printable(snippet.slice(done, start)) + (isColoured ? match : `[${match}]`);
    done = end;
  }
  marked += printable(snippet.slice(done));
  const place = placeOf(hit);
  const path = withHost ? `${record.host}:${record.path}` : record.path;
  const heading = styled('path', path) + (place && `  ${styled('place', `(${place})`)}`);
  return `${heading}\n${marked && `    ${marked}\n`}`;
}

/** The path, the place and the snippet, with tabs between them. */
export const hitInColumns = (hit: SearchHit): string =>
  `${[hit.record.path, placeOf(hit), hit.snippet].map(printable).join('\t')}\n`;
