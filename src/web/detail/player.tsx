import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { FileRecord } from '../../model/record.js';
import { contentUrl, thumbnailUrl } from '../api/request.js';
import { kindOf, titleOf } from '../format/files.js';
import { Thumbnail } from '../widgets/thumbnail.js';
import { NoPreview } from './picture.js';

export function Player({ record }: { record: FileRecord }): VNode {
  const [hasFailed, setFailed] = useState(false);
  const media = {
    src: contentUrl(record.id),
    controls: true,
    preload: 'metadata',
    'aria-label': titleOf(record),
    onError: () => setFailed(true),
  } as const;
  return (
    <div class="stage player">
      {hasFailed ? (
        <NoPreview record={record} title="This browser cannot play this file" />
      ) : kindOf(record) === 'video' ? (
        <video {...media} poster={thumbnailUrl(record, 1600)} playsInline />
      ) : (
        <>
          <Thumbnail record={record} />
          <audio {...media} />
        </>
      )}
    </div>
  );
}
