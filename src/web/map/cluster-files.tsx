import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Cluster, Page } from '../../browse/answers.js';
import { route } from '../api/request.js';
import { useAnswer } from '../api/use-answer.js';
import { titleOf } from '../format/files.js';
import { counted } from '../format/values.js';
import { withTerm } from '../query/terms.js';
import { openFile } from '../state/navigation.js';
import { IconButton } from '../widgets/icon.js';
import { Link } from '../widgets/link.js';
import { Thumbnail } from '../widgets/thumbnail.js';

const MOST_FILES = 24;

interface Props {
  q: string;
  cluster: Cluster;
  onZoom: () => void;
  onClose: () => void;
}

/** The first files of the marker that was clicked. */
export function ClusterFiles({ q: whole, cluster, onZoom, onClose }: Props): VNode {
  const q = withTerm(whole, cluster.condition);
  const { answer, fault } = useAnswer<Page>(route('search', { q, limit: MOST_FILES }));
  const heading = useRef<HTMLHeadingElement>(null);
  useLayoutEffect(() => heading.current?.focus(), []);
  return (
    <section class="cluster-files" aria-label="Files at this place">
      <div class="cluster-head">
        <h2 ref={heading} tabIndex={-1}>
          {counted(answer?.total ?? cluster.count, 'file')} here
        </h2>
        <button type="button" class="button" onClick={onZoom}>
          Zoom in
        </button>
        <Link class="button" to={{ q, view: 'grid' }}>
          Show all
        </Link>
        <IconButton icon="close" label="Close" onClick={onClose} />
      </div>
      {fault && <p class="fault">{fault.message}</p>}
      <ul>
        {answer?.hits.map(({ record }) => (
          <li key={record.id}>
            <Link
              to={{ file: record.id }}
              title={titleOf(record)}
              aria-label={titleOf(record)}
              onFollow={() => openFile(record.id)}
            >
              <Thumbnail record={record} />
            </Link>
          </li>
        ))}
      </ul>
    </section>
  );
}
