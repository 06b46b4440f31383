import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { ServerStatus } from '../../http/messages.js';
import { Detail } from '../detail/detail.js';
import { Duplicates } from '../duplicates/duplicates.js';
import { EditDialogs } from '../edit/edit-dialogs.js';
import { FacetList } from '../facets/facet-list.js';
import { Timeline } from '../facets/timeline.js';
import { LazyMap } from '../map/lazy-map.js';
import { queryOf } from '../query/view-query.js';
import { focusResults } from '../results/focus.js';
import { Results } from '../results/results.js';
import { useSearch } from '../results/use-search.js';
import { SearchBox } from '../search/search-box.js';
import { SyntaxHelp } from '../search/syntax-help.js';
import { address } from '../state/navigation.js';
import { useStore } from '../state/store.js';
import { switchTheme } from '../state/theme.js';
import { Dialog } from '../widgets/dialog.js';
import { Icon, IconButton } from '../widgets/icon.js';
import { Link } from '../widgets/link.js';
import { Activity } from './activity.js';
import { KeysHelp } from './keys-help.js';
import { Notices } from './notices.js';
import { Toolbar } from './toolbar.js';
import { useShortcuts } from './use-shortcuts.js';
import { ViewLinks } from './view-links.js';

export function Page({ server }: { server: ServerStatus }): VNode {
  const here = useStore(address);
  const { q, view, sort, file } = here;
  const { shown, isLoading } = useSearch(queryOf(here), sort);
  const { fault } = useStore(shown.list);
  const [dialog, setDialog] = useState<'syntax' | 'keys' | 'filters'>();
  const close = (): void => setDialog(undefined);
  const canEdit = !server.readOnly;
  // While another search loads, the files on the screen are not those of the query.
  useShortcuts(shown, canEdit && !isLoading, () => setDialog('keys'));
  useEffect(() => void (document.title = q ? `${q} – metamine` : 'metamine'), [q]);

  return (
    <>
      <div class="page" inert={file !== undefined}>
        <header class="header">
          <button type="button" class="skip button" onClick={focusResults}>
            Skip to the results
          </button>
          <h1>
            <Link to={{ q: '', view: 'grid', sort: undefined }} aria-label="metamine">
              <Icon name="logo" />
              <span>metamine</span>
            </Link>
          </h1>
          <SearchBox
            fault={fault?.code === 'QUERY' && !isLoading ? fault : undefined}
            onHelp={() => setDialog('syntax')}
          />
          <Activity server={server} />
          <IconButton
            icon="keys"
            label="Keyboard shortcuts"
            class="desktop-only"
            onClick={() => setDialog('keys')}
          />
          <IconButton icon="theme" label="Switch between light and dark" onClick={switchTheme} />
        </header>
        <ViewLinks server={server} />
        <aside class="sidebar" aria-label="Filters">
          <FacetList />
        </aside>
        <main id="results" class={`main ${isLoading ? 'stale' : ''}`} tabIndex={-1}>
          <Toolbar search={shown} onFilters={() => setDialog('filters')} />
          <Timeline />
          {view === 'map' ? (
            <LazyMap />
          ) : view === 'duplicates' ? (
            <Duplicates q={q} canSelect={canEdit} />
          ) : (
            <Results search={shown} view={view} canSelect={canEdit && !isLoading} />
          )}
        </main>
      </div>
      {file !== undefined && <Detail id={file} search={shown} canEdit={canEdit} />}
      {dialog === 'syntax' && <SyntaxHelp onClose={close} />}
      {dialog === 'keys' && <KeysHelp canEdit={canEdit} onClose={close} />}
      {dialog === 'filters' && (
        <Dialog title="Filters" class="drawer" onClose={close}>
          <FacetList />
        </Dialog>
      )}
      <EditDialogs />
      <Notices />
    </>
  );
}
