import type { VNode } from 'preact';
import type { Facets } from '../../browse/answers.js';
import { route } from '../api/request.js';
import { useAnswer } from '../api/use-answer.js';
import { monthBars, splitRange, withRange, yearBars, yearOf } from '../query/periods.js';
import type { Range } from '../query/periods.js';
import { queryOf } from '../query/view-query.js';
import { address, search } from '../state/navigation.js';
import { useStore } from '../state/store.js';
import { Icon } from '../widgets/icon.js';
import { Histogram } from './histogram.js';

/** Counts without the query's own range of dates, so that the bars beside that range stay. */
export function Timeline(): VNode | null {
  const here = useStore(address);
  const { range, rest } = splitRange(here.q);
  const year = range && yearOf(range);
  const q = queryOf({ ...here, q: rest });
  const { answer } = useAnswer<Facets>(route('facets', { q, fields: year ? 'month' : 'year' }));
  const months = year && answer?.month && monthBars(year, answer.month);
  const bars = months || yearBars(answer?.year ?? []);
  if (bars.length === 0 && !answer?.month) return null;

  function pick(ends: Range): void {
    const isPicked = ends[0] === ends[1] && String(ends) === String(range);
    search(withRange(here.q, isPicked && year ? [year, year] : ends));
  }
  return (
    <section class="timeline" aria-label="Timeline">
      {months && (
        <button
          type="button"
          class="timeline-year"
          aria-label={`${year}: back to all years`}
          onClick={() => search(rest)}
        >
          <Icon name="left" />
          {year}
        </button>
      )}
      <Histogram
        bars={bars}
        range={months && range[0] === year ? undefined : range}
        onPick={pick}
      />
    </section>
  );
}
