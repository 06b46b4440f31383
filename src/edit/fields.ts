/** Setting and removing fields, whatever the format. */
import { expandPath, realPathOf } from '../fs/resolve-path.js';
import type { EditCommand } from '../journal/format.js';
import { asOneEdit } from '../journal/writer.js';
import { MetamineError } from '../model/errors.js';
import { standardName, typeOf } from '../model/fields.js';
import type { Fields } from '../model/fields.js';
import type { MinerContext } from '../model/miner.js';
import type { Inspector } from '../workspace/inspector.js';
import type { Writer } from '../workspace/writer.js';
import { Editor } from './editor.js';
import type { EditOptions } from './editor.js';
import { parseEdits } from './request.js';
import type { Assignments, Edit, Request } from './request.js';
import type { EditResult } from './result.js';
import { requireScribe } from './scribes.js';
import type { LoadedScribe } from './scribes.js';

export type Files = string | Iterable<string>;

/** Makes the index current after edits, also those that were written before an interruption. */
export async function indexEdits(
  writer: Writer,
  results: readonly EditResult[],
  options: Omit<EditOptions, 'onResult'>,
): Promise<void> {
  const changed = results.flatMap(({ path, writes }) => [
    path,
    ...writes.flatMap((write) => write.paths),
  ]);
  const signal = options.signal?.aborted ? undefined : options.signal;
  if (!options.dryRun && changed.length > 0)
    await writer.update([...new Set(changed)], { ...options, signal });
}

/** Edits fields, and then makes the index current. */
export class FieldEditor {
  readonly #context: MinerContext;
  readonly #scribes: () => Promise<LoadedScribe[]>;
  readonly #inspector: (top?: string) => Promise<Inspector>;
  readonly #writer: Writer;

  constructor(
    context: MinerContext,
    scribes: () => Promise<LoadedScribe[]>,
    inspector: (top?: string) => Promise<Inspector>,
    writer: Writer,
  ) {
    this.#context = context;
    this.#scribes = scribes;
    this.#inspector = inspector;
    this.#writer = writer;
  }

  set(files: Files, assignments: Assignments, options: EditOptions): Promise<EditResult[]> {
    const edits = parseEdits(assignments, this.#context);
    if (edits.size === 0) throw new MetamineError('USAGE', 'no field is named');
    const isUnset = [...edits.values()].every((edit) => edit.kind === 'unset' && !edit.blank);
    return this.#editAlike(isUnset ? 'unset' : 'set', files, () => edits, options);
  }

  unset(
    files: Files,
    fields: string | readonly string[],
    options: EditOptions,
  ): Promise<EditResult[]> {
    const names = typeof fields === 'string' ? [fields] : fields;
    return this.set(files, Object.fromEntries(names.map((name) => [name, null])), options);
  }

  replace(files: Files, fields: Readonly<Fields>, options: EditOptions): Promise<EditResult[]> {
    const types = this.#context.fields;
    const values = Object.entries(fields).map(([key, value = null]) => {
      const isList = typeOf(standardName(key, types), types) === 'multi';
      return [key, isList && typeof value === 'string' ? `=${value}` : value] as const;
    });
    const edits = parseEdits(Object.fromEntries(values), this.#context);
    const removal: Edit = { kind: 'unset', blank: false };
    const request: Request = (held) =>
      new Map([...held.map((field) => [field, removal] as const), ...edits]);
    return this.#editAlike('set', files, request, options);
  }

  #editAlike(
    command: EditCommand,
    files: Files,
    request: Request,
    options: EditOptions,
  ): Promise<EditResult[]> {
    const given = typeof files === 'string' ? [files] : [...files];
    const paths = given.map((file) => realPathOf(expandPath(file)));
    return this.edit(command, new Map(paths.map((path) => [path, request])), options);
  }

  /** Makes one edit of the requests, whose paths are real. Gives one result for each, in order. */
  async edit(
    command: EditCommand,
    requests: ReadonlyMap<string, Request>,
    options: EditOptions,
  ): Promise<EditResult[]> {
    const inspector = await this.#inspector(options.top);
    const scribes = await this.#scribes();
    if (options.to !== undefined) requireScribe(scribes, options.to);
    const { index } = this.#writer;
    const requestFor = (path: string): Request => requests.get(path) ?? (() => new Map());
    let results: EditResult[] = [];
    try {
      return await asOneEdit(index, command, options, async (journal) => {
        const editor = new Editor(inspector, scribes, this.#context, requestFor, {
          ...options,
          index,
          journal,
        });
        results = editor.results;
        await editor.run([...requests.keys()]);
        return results;
      });
    } finally {
      await indexEdits(this.#writer, results, options);
    }
  }
}
