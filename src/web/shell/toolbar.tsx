import type { VNode } from 'preact';
import { status } from '../api/connection.js';
import { SelectionBar } from '../edit/selection-bar.js';
import { ActiveTerms } from '../facets/active-terms.js';
import { counted, formatCount } from '../format/values.js';
import { SortMenu } from '../results/sorting.js';
import type { Search } from '../results/use-search.js';
import { showsHits } from '../state/address.js';
import { address } from '../state/navigation.js';
import { selection } from '../state/selected.js';
import { countOf } from '../state/selection.js';
import { useStore } from '../state/store.js';
import { IconButton } from '../widgets/icon.js';

export function Toolbar({ search, onFilters }: { search: Search; onFilters: () => void }): VNode {
  const { q, view, sort } = useStore(address);
  const { total, fault } = useStore(search.list);
  const selected = countOf(useStore(selection), total ?? 0);
  const matches = total === undefined ? '' : counted(total, 'file');
  return (
    <>
      {/* A scan changes the count each second, which nobody wants read out. */}
      <p class="unseen" role="status" aria-busy={status.value?.scanning}>
        {selected > 0 ? `${formatCount(selected)} selected` : matches}
      </p>
      {selected > 0 ? (
        <SelectionBar
          search={search}
          count={selected}
          total={showsHits(view) ? total : undefined}
        />
      ) : (
        <div class="toolbar">
          <IconButton icon="filter" label="Filters" class="phone-only" onClick={onFilters} />
          <strong class="total">{view === 'duplicates' ? 'Duplicates' : matches}</strong>
          <ActiveTerms q={fault?.code === 'QUERY' ? '' : q} />
          {showsHits(view) && <SortMenu q={q} sort={sort} />}
        </div>
      )}
    </>
  );
}
