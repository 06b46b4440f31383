import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { FileRecord } from '../../model/record.js';
import { connection } from '../api/connection.js';
import { thumbnailUrl } from '../api/request.js';
import { extensionOf, kindOf } from '../format/files.js';
import { useStore } from '../state/store.js';
import { Icon } from './icon.js';
import { loadInTurn } from './picture-queue.js';

/** The file's picture, or else the icon of its kind. */
export function Thumbnail({ record }: { record: FileRecord }): VNode {
  const image = useRef<HTMLImageElement>(null);
  const [state, setState] = useState<'loading' | 'shown' | 'missing'>('loading');
  const isOnline = useStore(connection) === 'open';
  const url = thumbnailUrl(record, 320);
  const kind = kindOf(record);
  useLayoutEffect(() => {
    if (!image.current || !isOnline) return undefined;
    return loadInTurn(image.current, url, (isLoaded) => setState(isLoaded ? 'shown' : 'missing'));
  }, [url, isOnline]);
  return (
    <span class={`thumbnail ${state} kind-${kind}`} aria-hidden="true">
      {state !== 'shown' && <Icon name={kind} />}
      {state === 'missing' && <span class="extension">{extensionOf(record.path)}</span>}
      <img ref={image} alt="" draggable={false} />
    </span>
  );
}
