import type { VNode } from 'preact';
import { status } from '../api/connection.js';
import { address, search } from '../state/navigation.js';
import { useStore } from '../state/store.js';
import { Loading, Message } from '../widgets/message.js';

/** Says why there is nothing to show, and what would help. */
export function NoResults({ notes = [] }: { notes?: string[] }): VNode {
  const { q, view } = useStore(address);
  const server = useStore(status);
  if (server?.records === 0) {
    if (server.scanning)
      return <Loading text="Reading your folders. Files appear as they are found" />;
    return (
      <Message icon="image" title="No files yet">
        {server.roots.length > 0 ? (
          <p>
            Files that you put in {server.roots.map(({ path }) => path).join(' or ')} appear here.
          </p>
        ) : (
          <p>
            Name a folder when you start the server: <code>metamine serve ~/Pictures</code>
          </p>
        )}
      </Message>
    );
  }
  if (view === 'errors') {
    return (
      <Message icon="check" title="No errors">
        <p>Every file {q && 'that matches '}was read whole.</p>
      </Message>
    );
  }
  return (
    <Message icon="search" title="No files found">
      {notes.map((note) => (
        <p>{note}</p>
      ))}
      <p>Try fewer words, or the start of a word with a * after it.</p>
      <button type="button" class="button" onClick={() => search('')}>
        Show all files
      </button>
    </Message>
  );
}
