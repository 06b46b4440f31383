import { finished } from 'node:stream/promises';
import { Readable } from 'node:stream';
import { codeOf, MetamineError } from '../model/errors.js';
import { Bundle } from './bundle.js';
import type { Disk } from './disk.js';
import { listGroups } from './drivers/filesystem.js';
import { Damage } from './failure.js';
import { walkFiles } from './file-tree.js';
import { Files } from './files.js';
import { statsOf } from './folders.js';
import {
  documentPlace,
  filePlace,
  REVISION_RANGE,
  revisionPlace,
  sidecarOf,
  tagOf,
} from './layout.js';
import {
  COUNTER,
  listRevisions,
  nextDocumentId,
  readRevisionRange,
  walkDocuments,
} from './numbering.js';

export interface Problem {
  kind: 'damaged' | 'missing' | 'unreadable';
  /** What is affected, such as `document 7, revision 2, notes.txt`. */
  subject: string;
  path: string;
  reason: string;
}

export interface Verification {
  /** Files whose checksum is right. */
  intact: number;
  /** Files that have no checksum, as other programs store them. */
  unchecked: number;
  problems: Problem[];
}

/** More lost revisions of one document than this are reported as one problem. */
const MOST_NAMED_REVISIONS = 1000;

/** One pass over a vault. Writers go on, and what is removed meanwhile is no problem. */
class Inspection {
  readonly report: Verification = { intact: 0, unchecked: 0, problems: [] };
  readonly #disk: Disk;

  constructor(disk: Disk) {
    this.#disk = disk;
  }

  async files(): Promise<void> {
    const files = new Files(this.#disk);
    for await (const { uuid, hasContent } of walkFiles(this.#disk)) {
      await this.#check(`file ${uuid}`, filePlace(uuid, this.#disk.settings), async (path) => {
        if (!hasContent) {
          const explained =
            (await this.#disk.isInLimbo(uuid.toLowerCase())) || (await statsOf(path));
          if (explained || !(await statsOf(`${path}.meta`))) return;
          throw new Damage(path, 'missing', 'only its metadata is there');
        }
        const { sha256 } = await files.describe(uuid);
        if (
          sha256 === undefined &&
          !this.#disk.settings.adopted &&
          !(await statsOf(`${path}.meta`)) &&
          (await statsOf(path))
        ) {
          throw new Damage(`${path}.meta`, 'missing', 'without it, the file cannot be checked');
        }
        await finished((await files.read(uuid)).resume());
        this.report[sha256 === undefined ? 'unchecked' : 'intact']++;
      });
    }
  }

  async documents(): Promise<void> {
    const disk = this.#disk;
    await this.#check('the document counter', COUNTER, () => nextDocumentId(disk));
    for await (const id of walkDocuments(disk.root)) {
      const expected = new Set(await listRevisions(disk, id));
      const isThere = async (): Promise<boolean> =>
        Boolean(await statsOf(await disk.path(documentPlace(id))));
      await this.#check(
        `document ${id}`,
        `${documentPlace(id)}/${REVISION_RANGE}`,
        async (path) => {
          const range = await readRevisionRange(disk, id);
          if (!range) {
            if (await isThere()) throw new Damage(path, 'missing', 'it lists the revisions');
            return;
          }
          const count = range.last - range.first + 1;
          if (count > expected.size + MOST_NAMED_REVISIONS) {
            throw new Damage(
              path,
              'damaged',
              `it lists ${count} revisions, of which ${expected.size} are there`,
            );
          }
          for (let at = 0; at < count; at++) expected.add(range.first + at);
        },
      );
      for (const revision of expected) {
        await this.#bundle(
          `document ${id}, revision ${revision}`,
          revisionPlace(id, revision),
          isThere,
        );
      }
    }
  }

  async groups(): Promise<void> {
    for (const place of await listGroups(this.#disk))
      await this.#bundle(`group ${tagOf(place) ?? place}`, place);
  }

  async #bundle(subject: string, place: string, mustExist?: () => Promise<boolean>): Promise<void> {
    await this.#check(subject, place, async (folder) => {
      const bundle = await Bundle.read(this.#disk, place);
      if (!bundle && (await mustExist?.()))
        throw new Damage(folder, 'missing', 'its folder is gone');
      if (!bundle) return;
      for (const { name, stored } of bundle.files) {
        await this.#check(`${subject}, ${name}`, `${place}/${stored}`, async (path) => {
          await finished(Readable.from(bundle.content(name), { objectMode: false }).resume());
          this.report.intact++;
          if (!(await statsOf(sidecarOf(path))) && (await statsOf(path))) {
            throw new Damage(sidecarOf(path), 'missing', 'a scan takes the metadata from it');
          }
        });
      }
    });
  }

  async #check(
    subject: string,
    place: string,
    check: (path: string) => Promise<unknown>,
  ): Promise<void> {
    const path = `${this.#disk.root}/${place}`;
    try {
      await check(path);
    } catch (error) {
      if (!(error instanceof MetamineError)) throw error;
      if (codeOf(error) === 'NOT_FOUND') return;
      const found =
        error instanceof Damage
          ? error
          : { kind: 'unreadable' as const, path, reason: error.message };
      this.report.problems.push({
        kind: found.kind,
        subject,
        path: found.path,
        reason: found.reason,
      });
    }
  }
}

export async function verify(disk: Disk): Promise<Verification> {
  const inspection = new Inspection(disk);
  await inspection.files();
  await inspection.documents();
  await inspection.groups();
  return inspection.report;
}
