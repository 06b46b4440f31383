import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { DuplicatesPage } from '../../browse/answers.js';
import type { FileRecord } from '../../model/record.js';
import { status } from '../api/connection.js';
import { folderOf, nameOf, shortPath } from '../format/files.js';
import {
  formatCount,
  formatInstant,
  formatSize,
  formatValue,
  inFieldOrder,
  labelOf,
  shortened,
} from '../format/values.js';
import { openFile } from '../state/navigation.js';
import { selection } from '../state/selected.js';
import { isSelected, toggled } from '../state/selection.js';
import { useStore } from '../state/store.js';
import { Link } from '../widgets/link.js';
import { Thumbnail } from '../widgets/thumbnail.js';

const FIRST_COPIES = 12;

/** Equal files can still differ in what sidecars, attributes and folders say about them. */
function differingFields(records: FileRecord[]): string[] {
  const names = new Set(records.flatMap(({ fields }) => Object.keys(fields)));
  const differs = (name: string): boolean =>
    new Set(records.map(({ fields }) => JSON.stringify(fields[name]))).size > 1;
  return inFieldOrder([...names].filter(differs));
}

interface Props {
  group: DuplicatesPage['groups'][number];
  canSelect: boolean;
}

export function Group({ group: { size, records }, canSelect }: Props): VNode {
  const selected = useStore(selection);
  const [most, setMost] = useState(FIRST_COPIES);
  const differing = differingFields(records);
  return (
    <section class="group">
      <h2>
        {formatCount(records.length)} copies of {formatSize(size)}{' '}
        <span class="quiet">{formatSize(size * (records.length - 1))} could be freed</span>
      </h2>
      <ul>
        {records.slice(0, most).map((record) => (
          <li key={record.id}>
            <Link to={{ file: record.id }} onFollow={() => openFile(record.id)}>
              <Thumbnail record={record} />
              <span class="hit-title">{nameOf(record.path)}</span>
            </Link>
            {canSelect && (
              <input
                type="checkbox"
                aria-label={`Select ${record.path}`}
                checked={isSelected(selected, record.id)}
                onChange={() => selection.set(toggled(selection.value, record))}
              />
            )}
            <dl>
              <dt>Folder</dt>
              <dd title={record.path}>{shortPath(folderOf(record.path), status.value?.roots)}</dd>
              <dt>Changed</dt>
              <dd>{formatInstant(record.mtime)}</dd>
              {differing.map((name) => (
                <>
                  <dt>{labelOf(name)}</dt>
                  <dd>{formatValue(name, shortened(record.fields[name] ?? '–'))}</dd>
                </>
              ))}
            </dl>
          </li>
        ))}
      </ul>
      {records.length > most && (
        <button type="button" class="text-button" onClick={() => setMost(most * 5)}>
          Show more copies
        </button>
      )}
    </section>
  );
}
