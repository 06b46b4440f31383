import type { VNode } from 'preact';
import type { ServerStatus } from '../../http/messages.js';
import { shortCount } from '../format/values.js';
import { VIEWS } from '../state/address.js';
import { address } from '../state/navigation.js';
import { useStore } from '../state/store.js';
import { Icon } from '../widgets/icon.js';
import { Link } from '../widgets/link.js';

const LABELS = {
  grid: 'Grid',
  list: 'List',
  map: 'Map',
  duplicates: 'Duplicates',
  errors: 'Errors',
};

export function ViewLinks({ server: { remote, failed } }: { server: ServerStatus }): VNode {
  const { view: current } = useStore(address);
  // Duplicates are found by reading the files, and those of other hosts cannot be read.
  const views = VIEWS.filter((view) => !remote || view !== 'duplicates');
  return (
    <nav class="views" aria-label="Views">
      {views.map((view) => (
        <Link to={{ view }} aria-current={view === current ? 'page' : undefined}>
          <Icon name={view} />
          {LABELS[view]}{' '}
          {view === 'errors' && failed > 0 && <span class="count">{shortCount(failed)}</span>}
        </Link>
      ))}
    </nav>
  );
}
