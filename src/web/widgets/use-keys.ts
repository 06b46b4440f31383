import { useLayoutEffect, useRef } from 'preact/hooks';

/** By `KeyboardEvent.key`. `Mod+` before it stands for Ctrl or Command. */
export type Keys = Partial<Record<string, (event: KeyboardEvent) => void>>;

/** Runs the action for this key, if there is one, in place of the browser's own. */
export function handleKey(event: KeyboardEvent, keys: Keys): void {
  if (event.altKey || event.isComposing || event.defaultPrevented) return;
  const action = keys[(event.ctrlKey || event.metaKey ? 'Mod+' : '') + event.key];
  if (!action) return;
  event.preventDefault();
  action(event);
}

/** Shortcuts of the whole page. They rest while the user types or a dialog is open. */
export function useKeys(keys: Keys): void {
  const latest = useRef(keys);
  latest.current = keys;
  useLayoutEffect(() => {
    function onKeyDown(event: KeyboardEvent): void {
      const target = event.target as Element;
      const isTyping = target.matches('input:not([type=checkbox]), textarea, select');
      const isSeeking = target.matches('audio, video') && event.key.startsWith('Arrow');
      if (isTyping || isSeeking || document.querySelector('dialog[open]')) return;
      handleKey(event, latest.current);
    }
    addEventListener('keydown', onKeyDown);
    return () => removeEventListener('keydown', onKeyDown);
  }, []);
}
