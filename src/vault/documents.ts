import type { FileHandle } from 'node:fs/promises';
import { withChunks, writeContent } from './content.js';
import type { Chunks, Content } from './content.js';
import type { Disk } from './disk.js';
import { DocumentReader } from './document-reader.js';
import type { AtRevision } from './document-reader.js';
import { freshAttributes, isLink } from './entry.js';
import { notOurs } from './failure.js';
import { statsOf } from './folders.js';
import { documentPlace, MANIFEST, REVISION_RANGE, revisionPlace } from './layout.js';
import { checkMeta } from './meta.js';
import type { Meta } from './meta.js';
import { refuse } from './names.js';
import { listRevisions } from './numbering.js';
import {
  addRevision,
  checkId,
  checkRevision,
  createDocument,
  entriesOf,
  findRevision,
  noDocument,
  rewriteRevision,
} from './revisions.js';
import { readSource } from './sources.js';

/** Documents: sets of files with numbered revisions. */
export class Documents extends DocumentReader {
  readonly #disk: Disk;

  /** @internal */
  constructor(disk: Disk) {
    super(disk);
    this.#disk = disk;
  }

  /**
   * Stores files and folders, or nothing, as a new document and gives its id: the lowest from
   * `startId` on that is above all ids so far. Its first revision is `startRevision`, by default 1.
   */
  async add(
    files: string | readonly string[] = [],
    options: { meta?: Meta; startId?: number; startRevision?: number } = {},
  ): Promise<number> {
    const start = {
      startId: checkId(options.startId ?? 1),
      first: checkRevision(options.startRevision ?? 1),
    };
    const meta = checkMeta(options.meta);
    return createDocument(this.#disk, await entriesOf(this.#disk, files), { meta, ...start });
  }

  /** Stores exactly these files as the next revision, and gives its number. Metadata carries over. */
  async put(
    id: number,
    files: string | readonly string[],
    options: { meta?: Meta } = {},
  ): Promise<number> {
    const meta = checkMeta(options.meta);
    await this.revisions(id);
    return addRevision(this.#disk, id, await entriesOf(this.#disk, files), { meta });
  }

  /** Stores an earlier revision's files and metadata as the next revision, and gives its number. */
  async revert(id: number, revision: number): Promise<number> {
    const { bundle } = await findRevision(this.#disk, id, checkRevision(revision));
    const entries = bundle.entries.map((entry) =>
      isLink(entry) ? entry : { ...entry, content: bundle.content(entry.name) },
    );
    return addRevision(this.#disk, id, entries, {
      meta: bundle.meta,
      reset: true,
      revertOf: revision,
    });
  }

  /** Replaces, creates or appends to one file without making a revision. A string is the text itself. */
  update(
    id: number,
    name: string,
    content: Content | string,
    { revision, append }?: AtRevision & { append?: boolean },
  ): Promise<void>;
  /** Takes what an open file holds from its position on. The handle stays open. */
  update(
    id: number,
    name: string,
    content: FileHandle,
    options?: AtRevision & { append?: boolean },
  ): Promise<void>;
  update(
    id: number,
    name: string,
    content: Content | FileHandle | string,
    { revision, append = false }: AtRevision & { append?: boolean } = {},
  ): Promise<void> {
    const disk = this.#disk;
    return withChunks(content, async (chunks) => {
      const fresh = freshAttributes(name);
      await findRevision(disk, id, revision);
      await disk.staged(async (stage) => {
        // The caller's stream may be slow, so it is drained before the lock is taken.
        await writeContent(`${stage}/update`, chunks, disk.settings);
        await rewriteRevision(disk, stage, { id, revision }, (bundle) => {
          const old = bundle.find(fresh.name);
          if (old && isLink(old)) refuse(`"${name}" of document ${id} is a symbolic link`);
          async function* joined(): Chunks {
            if (old && append) yield* bundle.content(fresh.name);
            yield* readSource(`${stage}/update`);
          }
          return { entries: [{ ...fresh, ...old, mtime: fresh.mtime, content: joined() }] };
        });
      });
    });
  }

  /** Merges `meta` into a revision's metadata, or with `reset` replaces that. It makes no revision. */
  async setMeta(
    id: number,
    meta: Meta,
    { revision, reset }: AtRevision & { reset?: boolean } = {},
  ): Promise<void> {
    const change = { meta: checkMeta(meta), reset };
    await this.#disk.staged((stage) =>
      rewriteRevision(this.#disk, stage, { id, revision }, () => change),
    );
  }

  /** Removes a document with all its revisions. Its id is never given out again. */
  async remove(id: number): Promise<void> {
    const disk = this.#disk;
    const place = documentPlace(checkId(id));
    async function check(): Promise<void> {
      const folder = await disk.path(place);
      if (!(await statsOf(folder))) noDocument(disk, id);
      const revisions = await listRevisions(disk, id);
      const manifests = revisions.map((revision) => `${revisionPlace(id, revision)}/${MANIFEST}`);
      for (const trace of [`${place}/${REVISION_RANGE}`, ...manifests])
        if (await statsOf(await disk.path(trace))) return;
      notOurs(folder);
    }
    await disk.settled(check);
    await disk.locked(() => check().then(() => disk.discardFolder(place)));
  }
}
