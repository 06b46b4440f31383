import type { VNode } from 'preact';
import { hasWords } from '../query/terms.js';
import { go } from '../state/navigation.js';
import { Icon } from '../widgets/icon.js';

const ORDERS = new Map([
  ['-date', 'Newest first'],
  ['date', 'Oldest first'],
  ['-mtime', 'Last changed'],
  ['-rating', 'Highest rated'],
  ['name', 'Name'],
  ['title', 'Title'],
  ['path', 'Folder'],
  ['-size', 'Largest first'],
]);

/** Each with the order that a first click gives. */
const COLUMNS = [
  { label: 'Name', order: 'name', class: 'row-text' },
  { label: 'Rating', order: '-rating', class: 'column-rating' },
  { label: 'Date', order: '-date', class: 'column-date' },
  { label: 'Size', order: '-size', class: 'column-size' },
];

const reversed = (order: string): string => (order.startsWith('-') ? order.slice(1) : `-${order}`);

export function SortMenu({ q, sort = '' }: { q: string; sort?: string }): VNode {
  const orders = new Map([['', hasWords(q) ? 'Best match' : 'Newest first'], ...ORDERS]);
  if (!hasWords(q) && sort !== '-date') orders.delete('-date');
  if (!orders.has(sort)) orders.set(sort, `By ${sort.replace(/^-(.*)/, '$1, descending')}`);
  return (
    <span class="sort">
      <Icon name="sort" />
      <select
        aria-label="Sort"
        value={sort}
        onChange={({ currentTarget }) => go({ sort: currentTarget.value })}
      >
        {[...orders].map(([order, label]) => (
          <option value={order}>{label}</option>
        ))}
      </select>
    </span>
  );
}

export function ColumnHeads({ sort = '' }: { sort?: string }): VNode {
  const isDescending = sort.startsWith('-');
  return (
    <div class="column-heads" role="group" aria-label="Sort by a column">
      {COLUMNS.map(({ label, order, class: name }) => {
        const isSorted = sort === order || sort === reversed(order);
        const direction = isDescending ? 'descending' : 'ascending';
        return (
          <button
            type="button"
            class={name}
            aria-label={isSorted ? `${label}, ${direction}` : label}
            aria-pressed={isSorted}
            onClick={() => go({ sort: isSorted ? reversed(sort) : order })}
          >
            {label}
            {isSorted && <Icon name={isDescending ? 'down' : 'up'} />}
          </button>
        );
      })}
    </div>
  );
}
