import type { ComponentType, VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { Loading, Message } from '../widgets/message.js';

/** The map is larger than all the rest of the page, so it loads when it is first shown. */
export function LazyMap(): VNode {
  const [loaded, setLoaded] = useState<{ MapView: ComponentType } | 'failed'>();
  useEffect(() => void import('./map-view.js').then(setLoaded, () => setLoaded('failed')), []);
  if (!loaded) return <Loading text="Loading the map" />;
  if (loaded !== 'failed') return <loaded.MapView />;
  return (
    <Message icon="map" title="The map could not be loaded">
      <button type="button" class="button" onClick={() => location.reload()}>
        Reload the page
      </button>
    </Message>
  );
}
