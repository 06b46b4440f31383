import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { FileRecord } from '../../model/record.js';
import { contentUrl, thumbnailUrl } from '../api/request.js';
import { kindOf, titleOf } from '../format/files.js';
import { Message } from '../widgets/message.js';
import { DownloadLink } from './download-link.js';

export function NoPreview({ record, title }: { record: FileRecord; title: string }): VNode {
  return (
    <Message icon={kindOf(record)} title={title}>
      <DownloadLink id={record.id} class="button">
        Download the file
      </DownloadLink>
    </Message>
  );
}

/** A click shows it at its full size, and another fits it in again. */
export function Picture({ record, page }: { record: FileRecord; page?: number }): VNode {
  const [failed, setFailed] = useState<string>();
  const [isLoaded, setLoaded] = useState(false);
  const [isZoomed, setZoomed] = useState(false);
  // A thumbnail has neither the movement of a GIF nor all the pixels of a large photo.
  const isOriginal =
    record.mime === 'image/gif' || (isZoomed && /^image\/(jpeg|png|webp)$/.test(record.mime));
  const url = isOriginal ? contentUrl(record.id) : thumbnailUrl(record, 1600, page);
  if (failed === url) return <NoPreview record={record} title="There is no picture of this file" />;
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
          onError={() => setFailed(url)}
        />
      </button>
    </div>
  );
}
