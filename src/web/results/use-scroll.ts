import type { RefObject } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { offsetAt, scrollTopAt } from './scroll-scale.js';

/** A longer step is a drag of the scroll bar. A shorter one is never scaled, so the wheel feels as ever. */
const LONGEST_STEP = 4000;
const REST_MS = 200;

export interface Scroll {
  /** How far down the whole list the top of the screen is. */
  offset: number;
  /** What is at `offset` is drawn this much higher. */
  shift: number;
  onScroll: () => void;
  scrollTo: (offset: number) => void;
}

/** Scrolls through a list of any height. */
export function useScroll(element: RefObject<HTMLElement | null>, height: number): Scroll {
  const [, redraw] = useState({});
  const now = useRef({ top: 0, shift: 0, height }).current;
  const rest = useRef<ReturnType<typeof setTimeout>>(undefined);
  now.height = height;

  function scrollTo(wanted: number): void {
    const { current } = element;
    if (!current) return;
    const offset = Math.max(0, Math.min(wanted, now.height - current.clientHeight));
    const top = scrollTopAt(offset, now.height, current.clientHeight);
    current.scrollTop = top;
    now.top = current.scrollTop;
    now.shift = top === offset ? 0 : offset - now.top;
    redraw({});
  }

  function onScroll(): void {
    if (!element.current) return;
    const { scrollTop, clientHeight } = element.current;
    if (scrollTop === now.top) return;
    const scaledShift = offsetAt(scrollTop, now.height, clientHeight) - scrollTop;
    if (Math.abs(scrollTop - now.top) > LONGEST_STEP) now.shift = scaledShift;
    now.top = scrollTop;
    redraw({});
    clearTimeout(rest.current);
    if (now.shift !== scaledShift) rest.current = setTimeout(putBarBack, REST_MS);
  }

  /** Unscaled steps carry the scroll bar off its place, so it is put back once it rests. */
  function putBarBack(): void {
    // It may have moved on since the last event, as those come only once a frame.
    if (element.current?.scrollTop === now.top) scrollTo(now.top + now.shift);
  }

  return { offset: now.top + now.shift, shift: now.shift, onScroll, scrollTo };
}
