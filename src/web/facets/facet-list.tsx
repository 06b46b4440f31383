import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Facets, FacetValue } from '../../browse/answers.js';
import { status } from '../api/connection.js';
import { route } from '../api/request.js';
import { useAnswer } from '../api/use-answer.js';
import { formatCount } from '../format/values.js';
import { termOf, toggleTerm } from '../query/terms.js';
import { queryOf } from '../query/view-query.js';
import { address, search } from '../state/navigation.js';
import { useStore } from '../state/store.js';
import { Icon, IconButton } from '../widgets/icon.js';
import { FACETS } from './facet-table.js';
import type { FacetDefinition } from './facet-table.js';

const FIRST_VALUES = 5;
const MOST_VALUES = 50;

type Props = FacetDefinition & { q: string; values: FacetValue[] };

function Facet({ label, show = String, q, values }: Props): VNode {
  const [isWhole, setWhole] = useState(false);
  const shown = values.filter(
    ({ condition }, at) => isWhole || at < FIRST_VALUES || termOf(q, condition),
  );
  return (
    <details class="facet" open>
      <summary>{label}</summary>
      <ul aria-label={label}>
        {shown.map(({ value, count, condition }) => {
          const text = show(String(value)) || '(none)';
          const isIncluded = termOf(q, condition)?.isExcluded === false;
          return (
            <li key={condition}>
              <button
                type="button"
                class="facet-value"
                title={String(value)}
                aria-pressed={isIncluded}
                onClick={() => search(toggleTerm(q, condition, false))}
              >
                {isIncluded && <Icon name="check" />}
                <span class="facet-text">{text}</span>{' '}
                <span class="count">{formatCount(count)}</span>
              </button>
              <IconButton
                icon="minus"
                label={`Exclude ${text}`}
                onClick={() => {
                  search(toggleTerm(q, condition, true));
                  // This button goes with its value.
                  document.getElementById('results')?.focus();
                }}
              />
            </li>
          );
        })}
      </ul>
      {values.length > FIRST_VALUES && (
        <button
          type="button"
          class="text-button"
          aria-expanded={isWhole}
          onClick={() => setWhole(!isWhole)}
        >
          {isWhole ? 'Show fewer' : 'Show more'}
        </button>
      )}
    </details>
  );
}

export function FacetList(): VNode {
  const here = useStore(address);
  const fields = [...FACETS.keys()]
    .filter((name) => name !== 'host' || status.value?.remote)
    .join();
  const url = route('facets', { q: queryOf(here), fields, limit: MOST_VALUES, conditions: 1 });
  const { answer, fault, isLoading } = useAnswer<Facets>(url);
  return (
    <div class="facets" aria-busy={isLoading}>
      {fault && fault.code !== 'QUERY' && <p class="fault">{fault.message}</p>}
      {[...FACETS].map(([name, definition]) => {
        const values = answer?.[name] ?? [];
        return values.length > 0 && <Facet key={name} q={here.q} values={values} {...definition} />;
      })}
    </div>
  );
}
