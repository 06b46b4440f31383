import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { connection } from '../api/connection.js';
import { notice } from '../state/notice.js';
import { useStore } from '../state/store.js';
import { Icon, IconButton } from '../widgets/icon.js';

const SHOWN_MS = 6000;

export function Notices(): VNode {
  const now = useStore(notice);
  const isLost = useStore(connection) === 'lost';
  const close = (): void => notice.set(undefined);
  useEffect(() => {
    if (!now || now.isFault || now.action) return undefined;
    const timer = setTimeout(close, SHOWN_MS);
    return () => clearTimeout(timer);
  }, [now]);
  return (
    <section class="notices" aria-label="Notices" aria-live="polite">
      {isLost && <p class="notice">The server does not answer. This page keeps trying.</p>}
      {now && (
        <p class="notice">
          {now.isFault && <Icon name="errors" />}
          <span>{now.text}</span>
          {now.action && (
            <button
              type="button"
              class="text-button"
              onClick={() => {
                close();
                now.action?.run();
              }}
            >
              {now.action.label}
            </button>
          )}
          <IconButton icon="close" label="Dismiss" onClick={close} />
        </p>
      )}
    </section>
  );
}
