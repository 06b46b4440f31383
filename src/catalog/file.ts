import type { Config } from '../config/config.js';
import { MetamineError } from '../model/errors.js';
import { standardName } from '../model/fields.js';
import type { Fields, FieldValue } from '../model/fields.js';
import type { FileRecord } from '../model/record.js';
import { edited } from './backend.js';
import type { Edit, FileState, Place } from './backend.js';
import { typedValue } from './names.js';
import type { UnitOfWork } from './unit-of-work.js';

/** How a file object reaches the transaction that a call belongs to. */
export interface FileContext {
  config: Config;
  reading(): UnitOfWork;
  /** Outside a transaction, what `work` adds is committed at once. */
  writing(work: (unit: UnitOfWork) => Promise<void>): Promise<void>;
}

/** What `set` takes. It is given the type of its field; null, undefined and blank text unset it. */
export type FieldInput = string | number | boolean | Date | readonly string[] | null | undefined;

/** The metadata of one file, which need not exist or be on this machine. The file is never touched. */
export class CatalogFile {
  readonly #context: FileContext;
  #place: Place;
  #state: FileState | undefined;
  #changes = new Map<string, FieldValue | undefined>();

  /** @internal */
  constructor(context: FileContext, { host, path }: Place, state: FileState | undefined) {
    this.#context = context;
    this.#place = { host, path };
    this.#state = state;
  }

  /** Undefined until the file is saved or indexed. */
  get id(): number | undefined {
    return this.#state?.id;
  }

  get host(): string {
    return this.#place.host;
  }

  /** `load` and `save` bring it up to date after a rename. */
  get path(): string {
    return this.#place.path;
  }

  /** The record as it was when the file was opened or loaded, if the file is indexed. */
  get record(): FileRecord | undefined {
    return this.#state?.record;
  }

  /** The values that were set, saved or not, over those that were mined. */
  get fields(): Fields {
    const own = edited(this.#state?.values, { kind: 'merge', changes: this.#changes });
    return structuredClone({ ...this.#state?.mined, ...own });
  }

  get(field: string): FieldValue | undefined {
    const [name, { fields }] = [standardName(field, this.#context.config.fields), this];
    return Object.hasOwn(fields, name) ? fields[name] : undefined;
  }

  /** Changes values in memory, until `save`. If one does not fit its field, none is changed. */
  set(field: string, value: FieldInput): this;
  set(values: Readonly<Record<string, FieldInput>>): this;
  set(first: string | Readonly<Record<string, FieldInput>>, value?: FieldInput): this {
    const given = typeof first === 'string' ? [[first, value] as const] : Object.entries(first);
    const typed = given.map(([key, input]) => typedValue(key, input, this.#context.config));
    for (const [field, fitted] of typed) this.#changes.set(field, fitted);
    return this;
  }

  /** Only a saved file's id is sure to outlive a rebuild, so for any other the path counts first. */
  async #locate(unit: UnitOfWork): Promise<FileState | undefined> {
    const state = this.#state;
    if (!state) return unit.at(this.#place);
    const byId = (): Promise<FileState | undefined> => unit.byId(state.id, this.host);
    if (!state.values) return (await unit.at(this.#place)) ?? byId();
    const saved = await byId();
    return saved?.values ? saved : unit.at(this.#place);
  }

  #become(state: FileState | undefined): void {
    this.#state = state;
    if (state) this.#place = { host: state.host, path: state.path };
  }

  /** Reads the file's values again, and drops the changes that were not saved. */
  async load(): Promise<this> {
    this.#become(await this.#locate(this.#context.reading()));
    this.#changes.clear();
    return this;
  }

  async #write(kind: Edit['kind']): Promise<void> {
    const changes = new Map(this.#changes);
    await this.#context.writing(async (unit) => {
      const before = await this.#locate(unit);
      if (kind === 'delete' && !before?.values) {
        this.#changes.clear();
        return this.#become(before);
      }
      const { host, path } = before ?? this.#place;
      const id = await unit.add({ host, path, kind, changes }, before, {
        written: (final) => {
          if (this.#state?.values && final !== undefined) this.#state.id = final;
        },
        undone: () => {
          this.#become(before);
          this.#changes = new Map([...changes, ...this.#changes]);
        },
      });
      const values = edited(before?.values, { kind, changes });
      const unsaved = before?.record && { ...before, id: before.record.id, values: undefined };
      this.#become(kind === 'delete' ? unsaved : { mined: {}, ...before, host, path, id, values });
      // What was set while this call waited is still to be saved.
      for (const [field, value] of changes) {
        if (this.#changes.get(field) === value) this.#changes.delete(field);
      }
    });
  }

  /** Writes the fields that were set, leaves all others alone, and gives the file's id. */
  async save(): Promise<number> {
    await this.#write('merge');
    if (this.id !== undefined) return this.id;
    throw new MetamineError('CONFLICT', `${this.path} was deleted while it was being saved`);
  }

  /** Removes all kept values. The file, and what was mined from it, stay. */
  delete(): Promise<void> {
    return this.#write('delete');
  }
}
