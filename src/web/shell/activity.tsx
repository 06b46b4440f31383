import type { VNode } from 'preact';
import type { ServerStatus } from '../../http/messages.js';
import { connection } from '../api/connection.js';
import { nameOf } from '../format/files.js';
import { counted, formatCount } from '../format/values.js';
import { useStore } from '../state/store.js';

interface State {
  look: 'calm' | 'busy' | 'trouble';
  text: string;
  /** Changes too often to be read out. */
  progress?: string;
}

function stateOf({ roots, scanning, records, text, readOnly }: ServerStatus): State {
  if (scanning) return { look: 'busy', text: 'Indexing', progress: counted(records, 'file') };
  if (text?.pending)
    return { look: 'busy', text: 'Reading text', progress: `${formatCount(text.pending)} to go` };
  const offline = roots.filter(({ online }) => !online).map(({ path }) => nameOf(path));
  if (offline.length > 0) return { look: 'trouble', text: `Offline: ${offline.join(', ')}` };
  return { look: 'calm', text: readOnly ? 'Read-only' : 'Up to date' };
}

/** What the indexer is doing. */
export function Activity({ server }: { server: ServerStatus }): VNode {
  const isLost = useStore(connection) === 'lost';
  const { look, text, progress }: State = isLost
    ? { look: 'trouble', text: 'Reconnecting' }
    : stateOf(server);
  return (
    <p class={`activity ${look}`} title={[text, progress].join(' ')}>
      <span class={look === 'busy' ? 'spinner' : 'dot'} />
      <span class="activity-text">
        <span role="status">{text}</span> {progress && `· ${progress}`}
      </span>
    </p>
  );
}
