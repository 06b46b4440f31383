/**
 * Browsers cap the height of an element: Firefox at 17.9 million pixels, Chromium at 33.5 million.
 * A longer list gets a shorter scroll bar. An "offset" is a distance from the top of the whole list.
 */
const TALLEST = 15_000_000;
/** The stretch at each end in which the scroll bar is not scaled. */
const EDGE = 100_000;

export const scrollHeightFor = (height: number): number => Math.min(height, TALLEST);

/** Maps 0..from to 0..to, one to one near both ends. */
function rescale(position: number, from: number, to: number): number {
  if (from === to || position <= EDGE) return position;
  if (position >= from - EDGE) return to - (from - position);
  return Math.round(EDGE + ((position - EDGE) * (to - 2 * EDGE)) / (from - 2 * EDGE));
}

export const offsetAt = (scrollTop: number, height: number, viewport: number): number =>
  rescale(scrollTop, scrollHeightFor(height) - viewport, height - viewport);

export const scrollTopAt = (offset: number, height: number, viewport: number): number =>
  rescale(offset, height - viewport, scrollHeightFor(height) - viewport);
