import type { VNode } from 'preact';
import { labelOf } from '../format/values.js';
import { partsOf, termsOf, withoutTerm } from '../query/terms.js';
import type { Term } from '../query/terms.js';
import { search } from '../state/navigation.js';
import { Icon } from '../widgets/icon.js';
import { FACETS } from './facet-table.js';

/** A plain word has no label, as the search box shows it well enough. */
function describe({ condition, isExcluded }: Term): string | undefined {
  const not = isExcluded ? 'not ' : '';
  if (condition.startsWith('(latitude:')) return `Map: ${not}one place`;
  const parts = partsOf(condition);
  if (!parts) return undefined;
  const { label = labelOf(parts.name), show = String } =
    FACETS.get(parts.name === 'in' ? 'folder' : parts.name) ?? {};
  return `${label.replace(/^./, (letter) => letter.toUpperCase())}: ${not}${show(parts.value).replace('..', ' to ')}`;
}

/** The conditions of the query, each of which a click removes. */
export function ActiveTerms({ q }: { q: string }): VNode {
  function remove(condition: string): void {
    search(withoutTerm(q, condition));
    document.getElementById('results')?.focus();
  }
  return (
    <div class="terms" role="group" aria-label="Active filters">
      {termsOf(q).map(({ condition, isExcluded }) => {
        const text = describe({ condition, isExcluded });
        return (
          text && (
            <button
              type="button"
              class={isExcluded ? 'term excluded' : 'term'}
              title={condition}
              aria-label={`Remove ${text}`}
              onClick={() => remove(condition)}
            >
              <span>{text}</span>
              <Icon name="close" />
            </button>
          )
        );
      })}
    </div>
  );
}
