import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { FileRecord } from '../../model/record.js';
import { contentUrl } from '../api/request.js';
import { kindOf, titleOf } from '../format/files.js';
import { Thumbnail } from '../widgets/thumbnail.js';
import { NoPreview } from './no-preview.js';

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
    <div class="viewer player">
      {hasFailed ? (
        <NoPreview record={record} title="This browser cannot play this file" />
      ) : kindOf(record) === 'video' ? (
        // Safari shows the first frame only if the URL names a time.
        <video {...media} src={`${media.src}#t=0.001`} playsInline />
      ) : (
        <>
          <Thumbnail record={record} />
          <audio {...media} />
        </>
      )}
    </div>
  );
}
