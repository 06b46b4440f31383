import { useRef } from 'preact/hooks';

const SHORTEST_SWIPE = 60;

type Handlers = Record<'onTouchStart' | 'onTouchEnd', (event: TouchEvent) => void>;

/** One finger sideways over a picture that fits the screen. Elsewhere it scrolls or seeks. */
export function useSwipe(onLeft: () => void, onRight: () => void): Handlers {
  const start = useRef<{ x: number; y: number }>(undefined);
  return {
    onTouchStart({ touches: [touch, second], target }) {
      const isOnPicture = (target as Element).closest('.picture:not(.zoomed)');
      const counts = touch && !second && isOnPicture && (visualViewport?.scale ?? 1) <= 1;
      start.current = counts ? { x: touch.clientX, y: touch.clientY } : undefined;
    },
    onTouchEnd({ changedTouches: [touch] }) {
      if (!touch || !start.current) return;
      const [across, down] = [touch.clientX - start.current.x, touch.clientY - start.current.y];
      if (Math.abs(across) < Math.max(SHORTEST_SWIPE, 2 * Math.abs(down))) return;
      if (across < 0) onLeft();
      else onRight();
    },
  };
}
