/** Makes seeded random edits in a folder, checks each with ExifTool, and then undoes them all. */
import { closeSync, lstatSync, openSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import fc from 'fast-check';
import { listNames, statusOf } from '../../src/fs/listing.js';
import { childOf, osPath } from '../../src/fs/paths.js';
import { getXattr, listXattrs } from '../../src/fs/xattr.js';
import { openWorkspace } from '../../src/index.js';
import type { EditResult, Workspace } from '../../src/index.js';
import { contentOfBytes } from '../../src/journal/content.js';
import { TagDumps } from './tag-dumps.js';

const TEXTS = ['Dunes', 'Café «Zoë» & <Co>', '砂丘', '-x "y"', '007'];

/** Null removes the field. */
const VALUES = {
  title: [...TEXTS, null],
  description: [...TEXTS, null],
  creator: [['Verne, Jules'], '+Ann', null],
  tags: ['+sand', '+Zürich,sea', '-sand', ['only'], null],
  date: [
    '2020-02-29T23:59:58+05:30',
    '2001-02-03T04:05:06',
    '1999-12-31',
    '1987',
    '+1h30m',
    '-2d',
    null,
  ],
  rating: [-1, 0, 3, 5, null],
  copyright: ['© 2020 Ann', null],
  language: ['fr', null],
  album: ['Shore', null],
  genre: ['+Folk', ['Jazz'], null],
  position: [-33.8567844, 48.137154, null],
} satisfies Record<string, Value[]>;

type Value = string | string[] | number | null;

const ASSIGNMENTS = fc
  .uniqueArray(fc.constantFrom(...Object.entries(VALUES)), { minLength: 1, maxLength: 3 })
  .chain((picked) =>
    fc.record(
      Object.fromEntries(
        picked.map(([field, values]) => [field, fc.constantFrom<Value>(...values)]),
      ),
    ),
  )
  .map(({ position, ...others }) =>
    position === undefined ? others : { ...others, latitude: position, longitude: position },
  );

const EDITS = fc.record({
  assignments: ASSIGNMENTS,
  batchSize: fc.constantFrom(1, 1, 3, 8),
  to: fc.constantFrom(...Array<undefined>(12).fill(undefined), 'sidecar', 'xattr', 'index'),
});

export interface Findings {
  files: number;
  edits: number;
  /** How often each place was written. */
  writes: Record<string, number>;
  /** The contents of files that ExifTool compared. */
  compared: string[];
  /** The neighbouring tags that the output listed. */
  listed: number;
  /** The errors that edits gave, such as a shift of no date. */
  refused: number;
  faults: string[];
}

export interface RandomEdits {
  /** It is changed. */
  folder: string;
  /** An empty folder. */
  scratch: string;
  seed: number;
  /** How often each file is edited. */
  rounds: number;
  onFault?: (fault: string) => void;
}

const filesBelow = (folder: string): string[] =>
  listNames(folder)
    .sort()
    .flatMap((name) => {
      const path = childOf(folder, name);
      const stats = lstatSync(osPath(path));
      return stats.isDirectory() ? filesBelow(path) : stats.isFile() ? path : [];
    });

function stateOf(path: string): string {
  const fd = openSync(osPath(path), 'r');
  try {
    const xattrs = listXattrs(fd)
      .sort()
      .map((name) => `${name}=${getXattr(fd, name)?.toString('hex')}`);
    return [contentOfBytes(readFileSync(fd)).sha256, statusOf(path)?.mode, ...xattrs].join(' ');
  } finally {
    closeSync(fd);
  }
}

const contentOf = (path: string): Buffer | undefined =>
  statusOf(path) && readFileSync(osPath(path));

class Run {
  readonly findings: Findings = {
    files: 0,
    edits: 0,
    writes: {},
    compared: [],
    listed: 0,
    refused: 0,
    faults: [],
  };
  readonly #options: RandomEdits;
  readonly #workspace: Workspace;
  readonly #dumps: TagDumps;

  constructor(options: RandomEdits, workspace: Workspace, dumps: TagDumps) {
    this.#options = options;
    this.#workspace = workspace;
    this.#dumps = dumps;
  }

  #fault(path: string, what: string): void {
    const fault = `${relative(this.#options.folder, path)}: ${what}`;
    this.findings.faults.push(fault);
    this.#options.onFault?.(fault);
  }

  async #check(
    results: EditResult[],
    before: Map<string, Buffer | undefined>,
    assignments: object,
  ): Promise<void> {
    const { findings } = this;
    const writes = results.flatMap((result) => result.writes);
    findings.refused += results.flatMap(({ errors }) => errors).length;
    for (const { scribe, alsoChanged = [] } of writes) {
      findings.writes[scribe] = (findings.writes[scribe] ?? 0) + 1;
      findings.listed += alsoChanged.length;
    }
    for (const path of new Set([...before.keys(), ...writes.flatMap(({ paths }) => paths)])) {
      const [old, fresh] = [before.get(path), contentOf(path)];
      if (old && fresh?.equals(old)) continue;
      const own = writes.filter(({ paths }) => paths.includes(path));
      if (own.length === 0) this.#fault(path, 'it changed without a word');
      const listed = own.flatMap(({ alsoChanged = [] }) => alsoChanged);
      findings.compared.push(path);
      for (const change of await this.#dumps.unexplained(
        path,
        [old, fresh],
        Object.keys(assignments),
        listed,
      ))
        this.#fault(path, `after ${JSON.stringify(assignments)}, ${change}`);
    }
  }

  async #editAll(files: string[]): Promise<void> {
    const { folder, seed, rounds } = this.#options;
    const edits = fc.sample(EDITS, { seed, numRuns: files.length * rounds, unbiased: true });
    for (let round = 0; round < rounds; round++) {
      const order = fc.shuffledSubarray(files, { minLength: files.length });
      const [left = []] = fc.sample(order, { seed: seed + round, numRuns: 1 });
      for (let edit; left.length > 0 && (edit = edits.pop());) {
        // Every format holds a title, so each file that can be rewritten is so at least once.
        if (round === 0)
          edit = {
            ...edit,
            to: undefined,
            assignments: { ...edit.assignments, title: `Title ${left.length}` },
          };
        const batch = left.splice(0, edit.batchSize);
        const sidecars = filesBelow(folder).filter(
          (path) => !files.includes(path) || /\.xmp$/i.test(path),
        );
        const before = new Map([...batch, ...sidecars].map((path) => [path, contentOf(path)]));
        const results = await this.#workspace.setFields(batch, edit.assignments, {
          to: edit.to,
          top: folder,
        });
        this.findings.edits++;
        await this.#check(results, before, edit.assignments);
      }
    }
  }

  async #undoAll(): Promise<void> {
    const numbers: number[] = [];
    for await (const { number } of this.#workspace.history()) numbers.push(number);
    for (const number of numbers) {
      const { edits } = await this.#workspace.undo(number);
      for (const { path, errors } of edits)
        for (const { message } of errors) this.#fault(path, `undo: ${message}`);
    }
  }

  async run(): Promise<void> {
    const { folder } = this.#options;
    const states = new Map(filesBelow(folder).map((path) => [path, stateOf(path)]));
    const files = [...states.keys()].filter((path) => !/\/\.[^/]*$/.test(path));
    this.findings.files = files.length;
    await this.#editAll(files);
    await this.#undoAll();
    for (const path of new Set([...states.keys(), ...filesBelow(folder)]))
      if (states.get(path) !== (statusOf(path) && stateOf(path)))
        this.#fault(path, 'it is not as before the edits');
    let kept = '';
    for await (const chunk of this.#workspace.dumpKeptValues()) kept += chunk;
    if (/"fields":\s*\{\s*"/.test(kept)) this.#fault(folder, `kept values are left: ${kept}`);
  }
}

export async function checkRandomEdits(options: RandomEdits): Promise<Findings> {
  const workspace = await openWorkspace({ index: join(options.scratch, 'index'), config: {} });
  const dumps = new TagDumps(options.scratch);
  try {
    const run = new Run(options, workspace, dumps);
    await run.run();
    return run.findings;
  } finally {
    await Promise.all([workspace.close(), dumps.close()]);
  }
}
