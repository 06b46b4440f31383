/** Puts a workspace together. Each part, and its code, is loaded at its first use. */
import type { Backend } from '../catalog/backend.js';
import type { CatalogOptions } from '../catalog/open-backend.js';
import { indexFolderOf } from '../config/config.js';
import type { Config, IndexOptions } from '../config/config.js';
import type { FieldEditor } from '../edit/fields.js';
import type { LoadedScribe } from '../edit/scribes.js';
import type { ImportParts } from '../import/import.js';
import type { Setup } from '../mine/job.js';
import type { MinerSet } from '../mine/miner-set.js';
import type { UndoParts } from '../undo/undo.js';
import type { Pool } from '../workers/pool.js';
import type { Inspector } from '../workspace/inspector.js';
import { Lazy } from '../workspace/lazy.js';
import { OpenIndex } from '../workspace/open-index.js';
import type { Queries } from '../workspace/queries.js';
import type { Writer } from '../workspace/writer.js';

export interface Closing {
  /** Leaves the index mapped for a few seconds, for the next query of a program that asks many. */
  lingers?: boolean;
}

/** Nothing below src/api gets this: each part is handed the parts that it needs. */
export class WorkspaceParts {
  readonly index: OpenIndex;
  readonly #givenConfig: IndexOptions['config'];

  constructor(location: IndexOptions) {
    this.index = new OpenIndex(indexFolderOf(location));
    this.#givenConfig = location.config;
  }

  readonly config = new Lazy(async (): Promise<Config> => {
    const { loadConfig } = await import('../config/load.js');
    return loadConfig({ config: this.#givenConfig });
  }).get;

  readonly queries = new Lazy(async (): Promise<Queries> => {
    const { Queries } = await import('../workspace/queries.js');
    const config = { isNamed: this.#givenConfig !== undefined, load: this.config };
    return new Queries(() => this.index.reader(), config);
  }).get;

  async #setup(): Promise<Setup> {
    const { setupOf } = await import('../indexer/setup.js');
    return setupOf(await this.config(), this.index.folder);
  }

  /** The miners on this thread, for their names and priorities. They mine only in workers. */
  readonly minerSet = new Lazy(async (): Promise<MinerSet> => {
    const { loadMinerSet } = await import('../mine/miner-set.js');
    return loadMinerSet(await this.#setup());
  }).get;

  /** Apart from the writer's workers, which note each file in a journal that needs the writer's lock. */
  readonly #pool = new Lazy(async (): Promise<Pool> => {
    const { Pool } = await import('../workers/pool.js');
    return new Pool(await this.#setup(), { threads: 1 });
  });

  readonly pool = this.#pool.get;

  readonly inspector = async (top?: string): Promise<Inspector> => {
    const pool = await this.#pool.get();
    const { Inspector } = await import('../workspace/inspector.js');
    return new Inspector(pool, await this.config(), this.index.folder, top);
  };

  readonly #writer = new Lazy(async (): Promise<Writer> => {
    const { Writer } = await import('../workspace/writer.js');
    return new Writer(this.index.folder, await this.config());
  });

  readonly writer = this.#writer.get;

  readonly #scribes = new Lazy(async (): Promise<LoadedScribe[]> => {
    const { loadScribes } = await import('../edit/scribes.js');
    return loadScribes(await this.config(), { index: this.index.folder });
  });

  readonly scribes = this.#scribes.get;

  readonly fieldEditor = new Lazy(async (): Promise<FieldEditor> => {
    const { FieldEditor } = await import('../edit/fields.js');
    const { fields, limits } = await this.config();
    const writer = await this.writer();
    return new FieldEditor({ fields, limits }, this.#scribes.get, this.inspector, writer);
  }).get;

  async forImport(top?: string): Promise<ImportParts> {
    return {
      config: await this.config(),
      index: this.index,
      inspector: await this.inspector(top),
      editor: await this.fieldEditor(),
    };
  }

  async forUndo(): Promise<UndoParts> {
    return {
      index: this.index,
      writer: await this.writer(),
      minerSet: await this.minerSet(),
      inspector: await this.inspector(),
      scribes: this.#scribes.get,
      limits: (await this.config()).limits,
    };
  }

  /** The caller closes it. It works on after the workspace is closed, opening anew for each call. */
  async backend(options: CatalogOptions): Promise<Backend> {
    const { openBackend } = await import('../catalog/open-backend.js');
    return openBackend(options, async () => {
      const { LmdbBackend } = await import('../catalog/lmdb.js');
      const { host } = await this.config();
      return new LmdbBackend(this.index, await this.writer(), this.minerSet, host);
    });
  }

  async close({ lingers }: Closing = {}): Promise<void> {
    const [pool, writer] = [await this.#pool.ifOpened(), await this.#writer.ifOpened()];
    const index = lingers ? this.index.closeSoon() : this.index.close();
    await Promise.all([pool?.close(), writer?.close(), index]);
  }
}
