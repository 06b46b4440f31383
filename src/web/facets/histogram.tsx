import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { counted, formatDay, monthName } from '../format/values.js';
import { isWithin } from '../query/periods.js';
import type { Bar, Range } from '../query/periods.js';
import { handleKey } from '../widgets/use-keys.js';

/** A few files among many must still show. */
const LOWEST_PERCENT = 8;

interface Props {
  bars: Bar[];
  range?: Range;
  onPick: (ends: Range) => void;
}

/** A click picks a bar. A drag picks a range, as do Shift with a click and Shift with an arrow. */
export function Histogram({ bars, range, onPick }: Props): VNode {
  const box = useRef<HTMLDivElement>(null);
  const [drag, setDrag] = useState<Range>();
  const [focused, setFocused] = useState<string>();
  const anchor = useRef<string>(undefined);
  const most = Math.max(1, ...bars.map(({ count }) => count));
  const found = bars.findIndex(({ period }) => period === focused);
  const tabStop = found < 0 ? bars.length - 1 : found;
  const marked = drag ? (drag.toSorted() as Range) : range;

  // Of more years than fit, the latest are in sight.
  useLayoutEffect(() => box.current?.scrollTo(box.current.scrollWidth, 0), [bars.length]);

  function extendTo(period: string, fallback: string): void {
    const ends = range?.filter((end) => end.length === period.length) ?? [];
    anchor.current = ends.find((end) => end === anchor.current) ?? ends[0] ?? fallback;
    onPick([anchor.current, period]);
  }

  const moveTo = (index: number) => (event: KeyboardEvent) => {
    const period = bars[index]?.period;
    if (!period) return;
    box.current?.querySelectorAll('button')[index]?.focus();
    if (event.shiftKey) extendTo(period, focused ?? period);
  };
  const keys = {
    ArrowLeft: moveTo(tabStop - 1),
    ArrowRight: moveTo(tabStop + 1),
    Home: moveTo(0),
    End: moveTo(bars.length - 1),
  };

  function endDrag(): void {
    if (drag && drag[0] !== drag[1]) onPick(drag);
    setDrag(undefined);
  }

  return (
    <div
      ref={box}
      class={`histogram ${marked ? 'narrowed' : ''}`}
      role="toolbar"
      aria-label="Narrow by date"
      onKeyDown={(event) => handleKey(event, keys)}
      onPointerUp={endDrag}
      onPointerLeave={endDrag}
    >
      {bars.map(({ period, count, followsGap }, index) => {
        const label = `${formatDay(period)}, ${counted(count, 'file')}`;
        const percent = count && LOWEST_PERCENT + (count / most) * (100 - LOWEST_PERCENT);
        return (
          <button
            key={index}
            type="button"
            class={followsGap ? 'after-gap' : ''}
            tabIndex={index === tabStop ? 0 : -1}
            title={label}
            aria-label={label}
            aria-pressed={marked !== undefined && isWithin(period, marked)}
            onFocus={() => setFocused(period)}
            onPointerDown={({ pointerType, button }) =>
              pointerType === 'mouse' && button === 0 && setDrag([period, period])
            }
            onPointerEnter={() => setDrag((now) => now && [now[0], period])}
            onClick={({ shiftKey }) =>
              shiftKey ? extendTo(period, period) : onPick([period, period])
            }
          >
            <span class="bar-track">
              <span class="bar" style={{ height: `${percent}%` }} />
            </span>
            {monthName(period.slice(5)) ?? period}
          </button>
        );
      })}
    </div>
  );
}
