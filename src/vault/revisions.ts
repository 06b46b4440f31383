/** The three ways a document changes: it is created, gains a revision, or has one rewritten. */
import { basename } from 'node:path';
import { nameOf } from '../fs/paths.js';
import { syncFolder } from '../fs/replace-file.js';
import { expandPath } from '../fs/resolve-path.js';
import { BundleDraft } from './bundle-draft.js';
import { Bundle } from './bundle.js';
import { writeJson } from './content.js';
import type { Disk } from './disk.js';
import type { NewEntry } from './entry.js';
import { notFound } from './failure.js';
import { documentPlace, REVISION_RANGE, revisionPlace } from './layout.js';
import { changedMeta } from './meta.js';
import type { Meta, MetaChange } from './meta.js';
import { checkName, checkNumber, checkTree, MAX_DOCUMENT_ID } from './names.js';
import { COUNTER, listRevisions, nextDocumentId, readRevisionRange } from './numbering.js';
import { findSources } from './sources.js';

export const checkId = (id: number): number => checkNumber('a document id', id, 1, MAX_DOCUMENT_ID);
export const checkRevision = (revision: number): number =>
  checkNumber('a revision', revision, 0, MAX_DOCUMENT_ID);

const labelsOf = (id: number, revision: number): Meta => ({
  vault_document: id,
  vault_revision: revision,
});

/** Files and folders under their own names, without the folders above them. */
export async function entriesOf(
  disk: Disk,
  files: string | readonly string[],
): Promise<NewEntry[]> {
  const entries: NewEntry[] = [];
  for (const file of [files].flat()) {
    const path = expandPath(file);
    const sources = await findSources(path, checkName(basename(path)), {
      follow: true,
      vault: disk.root,
    });
    for (const { entry } of sources) if (entry) entries.push(entry);
  }
  checkTree(entries);
  return entries;
}

export function noDocument(disk: Disk, id: number): never {
  return notFound(`${disk.root} has no document ${id}`);
}

/** A revision, by default the latest, under the lock or not. */
export async function findRevision(
  disk: Disk,
  id: number,
  wanted: number | undefined,
  read: 'read' | 'readLocked' = 'read',
): Promise<{ bundle: Bundle; revision: number }> {
  const latest = (await listRevisions(disk, checkId(id))).at(-1) ?? -1;
  // The range also knows of a latest revision that is lost or, for a moment, displaced.
  const range = wanted === undefined || latest < 0 ? await readRevisionRange(disk, id) : undefined;
  const known = Math.max(latest, range?.last ?? -1);
  if (known < 0) noDocument(disk, id);
  const revision = checkRevision(wanted ?? known);
  const bundle = await Bundle[read](disk, revisionPlace(id, revision));
  return { bundle: bundle ?? notFound(`document ${id} has no revision ${revision}`), revision };
}

export function createDocument(
  disk: Disk,
  entries: readonly NewEntry[],
  { meta, startId, first }: { meta: Meta; startId: number; first: number },
): Promise<number> {
  return disk.staged(async (stage) => {
    const draft = new BundleDraft(disk, stage);
    await draft.add(entries);
    return disk.locked(async () => {
      const id = checkId(await nextDocumentId(disk, startId));
      const folder = `${stage}/document`;
      const head = { created: new Date().toISOString(), meta };
      await draft.assemble(
        `${folder}/${nameOf(revisionPlace(id, first))}`,
        head,
        labelsOf(id, first),
      );
      await writeJson(`${folder}/${REVISION_RANGE}`, { first, last: first }, disk.settings.mode);
      await syncFolder(folder);
      // The counter goes first: a crash may skip an id, but never gives one out twice.
      await writeJson(`${stage}/counter`, { nextId: id + 1 }, disk.settings.mode);
      await disk.publish(`${stage}/counter`, COUNTER);
      await disk.publish(folder, documentPlace(id));
      return id;
    });
  });
}

export function addRevision(
  disk: Disk,
  id: number,
  entries: readonly NewEntry[],
  change: MetaChange & { revertOf?: number },
): Promise<number> {
  return disk.staged(async (stage) => {
    const draft = new BundleDraft(disk, stage);
    await draft.add(entries);
    return disk.locked(async () => {
      const present = await listRevisions(disk, id);
      const latest = present.at(-1) ?? noDocument(disk, id);
      const range = await readRevisionRange(disk, id);
      const revision = checkRevision(Math.max(latest, range?.last ?? 0) + 1);
      const previous = change.reset
        ? undefined
        : await Bundle.readLocked(disk, revisionPlace(id, latest));
      const meta = changedMeta(previous?.meta, change);
      const head = { created: new Date().toISOString(), revertOf: change.revertOf, meta };
      await draft.assemble(`${stage}/revision`, head, labelsOf(id, revision));
      await writeJson(
        `${stage}/range`,
        { first: range?.first ?? present[0], last: revision },
        disk.settings.mode,
      );
      await disk.publish(`${stage}/revision`, revisionPlace(id, revision));
      await disk.publish(`${stage}/range`, `${documentPlace(id)}/${REVISION_RANGE}`);
      return revision;
    });
  });
}

/** Replaces a revision by itself with the changes that `edit` derives from it. Takes the lock. */
export function rewriteRevision(
  disk: Disk,
  stage: string,
  { id, revision: wanted }: { id: number; revision?: number },
  edit: (bundle: Bundle) => MetaChange & { entries?: NewEntry[] },
): Promise<void> {
  return disk.locked(async () => {
    const { bundle, revision } = await findRevision(disk, id, wanted, 'readLocked');
    const change = edit(bundle);
    const draft = new BundleDraft(disk, stage);
    await draft.add(change.entries ?? []);
    const head = { ...bundle.manifest, meta: changedMeta(bundle.meta, change) };
    await draft.assemble(`${stage}/revision`, head, labelsOf(id, revision), bundle);
    await disk.replaceFolder(`${stage}/revision`, bundle.place);
  });
}
