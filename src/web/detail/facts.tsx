import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { FileRecord } from '../../model/record.js';
import { status } from '../api/connection.js';
import { edit, rate } from '../edit/actions.js';
import { folderOf, nameOf, shortPath } from '../format/files.js';
import { formatInstant, formatSize } from '../format/values.js';
import { quoted } from '../query/terms.js';
import { Icon } from '../widgets/icon.js';
import { Link } from '../widgets/link.js';
import { StarButtons } from '../widgets/stars.js';
import { FieldList, SearchLink } from './field-list.js';
import { Shortened } from './shortened.js';

/** A file may have thousands, so they are drawn only once they are asked for. */
function RawKeys({ miner, raw }: { miner: string; raw: FileRecord['raw'][string] }): VNode {
  const [isOpen, setOpen] = useState(false);
  const entries = Object.entries(raw);
  return (
    <details class="raw" onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>
        {miner} <span class="count">{entries.length}</span>
      </summary>
      <dl class="fields">
        {isOpen &&
          entries.map(([key, value]) => (
            <div>
              <dt>{key}</dt>
              <dd>
                <Shortened
                  value={typeof value === 'string' ? value : JSON.stringify(value)}
                  show={String}
                />
              </dd>
            </div>
          ))}
      </dl>
    </details>
  );
}

function FileFacts({ record }: { record: FileRecord }): VNode {
  const folder = folderOf(record.path);
  const facts = {
    Name: nameOf(record.path),
    Folder: (
      <SearchLink q={`in:${quoted(folder)}`} title={folder}>
        {shortPath(folder, status.value?.roots)}
      </SearchLink>
    ),
    ...(status.value?.remote && { Host: record.host }),
    Size: formatSize(record.size),
    Type: record.mime,
    Changed: formatInstant(record.mtime),
  };
  return (
    <dl class="fields">
      {Object.entries(facts).map(([label, value]) => (
        <div>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

/** All that the index knows about a file. */
export function Facts({ record, canEdit }: { record: FileRecord; canEdit: boolean }): VNode {
  const { id, errors, fields } = record;
  const target = { ids: [id], count: 1 };
  const { latitude, longitude } = fields;
  const raws = Object.entries(record.raw).filter(([, raw]) => Object.keys(raw).length > 0);
  return (
    <section class="facts" aria-label="About this file">
      {canEdit && (
        <div class="facts-actions">
          <StarButtons rating={fields.rating} onRate={(stars) => rate(target, stars)} />
          <button type="button" class="button" onClick={() => edit(target)}>
            <Icon name="edit" />
            Edit
          </button>
        </div>
      )}
      {errors.map(({ miner, message }) => (
        <p class="note fault">
          {miner}: {message}
        </p>
      ))}
      <FieldList record={record} />
      {latitude !== undefined && longitude !== undefined && (
        <Link class="button" to={{ view: 'map', file: undefined, at: [latitude, longitude, 7] }}>
          <Icon name="map" />
          Show on the map
        </Link>
      )}
      <h3>File</h3>
      <FileFacts record={record} />
      {raws.length > 0 && <h3>Raw keys</h3>}
      {raws.map(([miner, raw]) => (
        <RawKeys key={miner} miner={miner} raw={raw} />
      ))}
    </section>
  );
}
