import type { VNode } from 'preact';
import type { View } from '../state/address.js';
import { useStore } from '../state/store.js';
import { Failure, Loading } from '../widgets/message.js';
import { HitBox } from './hit-box.js';
import { gridLayout, listLayout } from './layout.js';
import { NoResults } from './no-results.js';
import { ErrorRow, SnippetRow } from './row.js';
import { ColumnHeads } from './sorting.js';
import { Tile } from './tile.js';
import type { Search } from './use-search.js';

interface Props {
  search: Search;
  view: View;
  canSelect: boolean;
}

/** The grid, the list, or the files with errors. */
export function Results({ search, view, canSelect }: Props): VNode {
  const { total, fault, notes } = useStore(search.list);
  if (total === undefined) return fault ? <Failure fault={fault} /> : <Loading text="Searching" />;
  if (total === 0) return <NoResults notes={notes} />;
  const look =
    view === 'grid'
      ? { class: 'tiles', layoutFor: gridLayout, Item: Tile }
      : { class: 'rows', layoutFor: listLayout, Item: view === 'errors' ? ErrorRow : SnippetRow };
  return (
    <>
      {notes?.map((note) => (
        <p class="note">{note}</p>
      ))}
      {fault?.status && (
        <p class="note fault" role="alert">
          {fault.message}
        </p>
      )}
      {view !== 'grid' && <ColumnHeads sort={search.sort} />}
      <HitBox key={`${search.sort} ${search.q}`} search={search} canSelect={canSelect} {...look} />
    </>
  );
}
