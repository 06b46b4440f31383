import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { FileRecord } from '../../model/record.js';
import { contentUrl, thumbnailUrl } from '../api/request.js';
import { titleOf } from '../format/files.js';
import { NoPreview } from './no-preview.js';

/** A click shows it at its full size, and another fits it in again. */
export function Picture({ record, page }: { record: FileRecord; page?: number }): VNode {
  const [failed, setFailed] = useState<string[]>([]);
  const [isLoaded, setLoaded] = useState(false);
  const [isZoomed, setZoomed] = useState(false);
  // A thumbnail has neither the movement of a GIF nor all the pixels of a large photo.
  const isOriginal =
    record.mime === 'image/gif' || (isZoomed && /^image\/(jpeg|png|webp)$/.test(record.mime));
  // The thumbnail may be in the cache while the disk of the original is away.
  const urls = [...(isOriginal ? [contentUrl(record.id)] : []), thumbnailUrl(record, 1600, page)];
  const url = urls.find((one) => !failed.includes(one));
  if (!url) return <NoPreview record={record} title="There is no preview of this file" />;
  return (
    <div class={`picture ${isZoomed ? 'zoomed' : ''}`}>
      {!isLoaded && <span class="spinner" />}
      <button
        type="button"
        title={isZoomed ? 'Fit to the screen' : 'Show at full size'}
        aria-pressed={isZoomed}
        onClick={() => setZoomed(!isZoomed)}
      >
        <img
          src={url}
          alt={page ? `Page ${page} of ${titleOf(record)}` : titleOf(record)}
          onLoad={() => setLoaded(true)}
          onError={() => setFailed([...failed, url])}
        />
      </button>
    </div>
  );
}
