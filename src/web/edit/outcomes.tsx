import type { VNode } from 'preact';
import type { FileOutcome } from '../../http/messages.js';
import { status } from '../api/connection.js';
import { nameOf, shortPath } from '../format/files.js';
import { counted, formatCount, labelOf } from '../format/values.js';
import { differenceOf } from './difference.js';
import type { Piece } from './difference.js';
import type { JobState } from './use-job.js';

const PLACES = new Map([
  ['embedded', 'the file itself'],
  ['xattr', 'extended attributes'],
  ['sidecar', 'a sidecar'],
  ['xmp', 'an XMP sidecar'],
  ['attribute', 'an attribute file'],
  ['index', 'the index'],
]);

const placeOf = (scribe: string): string => PLACES.get(scribe) ?? scribe;

/** Such as `3 to the file itself, 1 to a sidecar`. */
export const describePlaces = (scribes: Record<string, number>): string =>
  Object.entries(scribes)
    .map(([scribe, count]) => `${formatCount(count)} to ${placeOf(scribe)}`)
    .join(', ');

const TAGS = { kept: 'span', added: 'ins', removed: 'del' } as const;

function Difference({ pieces }: { pieces: Piece[] }): VNode {
  return (
    <>
      {pieces.map(({ text, fate }) => {
        const Tag = TAGS[fate];
        return <Tag class="pill">{text}</Tag>;
      })}
    </>
  );
}

function Outcome({ file, set }: { file: FileOutcome; set: string[] }): VNode {
  const { path, writes, old, notes, errors } = file;
  return (
    <li>
      <strong>{shortPath(path, status.value?.roots)}</strong>
      {errors.map(({ message }) => (
        <p class="fault">{message}</p>
      ))}
      {writes.map(({ scribe, changes, paths }) => {
        const others = paths.filter((other) => other !== path).map(nameOf);
        return Object.entries(changes).map(([field, value]) => (
          <p>
            {labelOf(field)}: <Difference pieces={differenceOf(field, old?.[field], value, set)} />
            <span class="quiet">in {others.join(', ') || placeOf(scribe)}</span>
          </p>
        ));
      })}
      {writes.length + errors.length === 0 && <p class="quiet">Needs no change</p>}
      {notes.map((note) => (
        <p class="quiet">{note}</p>
      ))}
    </li>
  );
}

/** The progress of a job, each failure, and the first of the other files. */
export function Outcomes({ state, count }: { state: JobState; count: number }): VNode {
  const { job, done, total = count, files, failures, answer, fault } = state;
  const set = (job.path === 'edits' && job.body.set) || [];
  const unlisted = done - files.length - failures.length;
  return (
    <>
      {!answer && !fault && <progress aria-label="Progress" max={total} value={done} />}
      {fault && (
        <p class="note fault" role="alert">
          {fault.message}
        </p>
      )}
      <ul
        class="outcomes"
        aria-label="Files"
        tabIndex={0}
        hidden={files.length + failures.length === 0}
      >
        {[...failures, ...files].map((file) => (
          <Outcome key={file.path} file={file} set={set} />
        ))}
        {unlisted > 0 && <li class="quiet">and {counted(unlisted, 'more file')}</li>}
      </ul>
    </>
  );
}
