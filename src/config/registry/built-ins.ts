/** The built-ins by name and in order. Core code asks their entries, and never tests a name. */
import type { BuiltInMiner, BuiltInScribe, BuiltInStore } from '../../model/built-in.js';
import * as miners from './miners.js';
import * as stores from './stores.js';

interface Named {
  name: string;
  module?: string;
}

const inOrder = <Entry extends { order: number }>(
  entries: Record<string, Entry>,
): ReadonlyMap<string, Entry> =>
  new Map(Object.entries(entries).sort(([, a], [, b]) => a.order - b.order));

export const BUILT_IN_MINERS = inOrder<BuiltInMiner>(miners);
export const BUILT_IN_STORES = inOrder<BuiltInStore>(stores);

/** Each scribe with the miner whose folder holds it. */
export const BUILT_IN_SCRIBES: readonly (BuiltInScribe & { folder: string })[] = [
  ...BUILT_IN_MINERS,
]
  .flatMap(([folder, { scribes = [] }]) => scribes.map((scribe) => ({ ...scribe, folder })))
  .sort((a, b) => (a.order ?? 0) - (b.order ?? 0));

export const SCRIBE_NAMES: readonly string[] = [
  ...new Set(BUILT_IN_SCRIBES.map(({ name }) => name)),
];

/** Undefined for a third party's. */
export const builtInMiner = ({ name, module }: Named): BuiltInMiner | undefined =>
  module === undefined ? BUILT_IN_MINERS.get(name) : undefined;

export const builtInStore = ({ name, module }: Named): BuiltInStore | undefined =>
  module === undefined ? BUILT_IN_STORES.get(name) : undefined;

/** The miners that workers load and number: all but the source of kept values. */
export const runnableMiners = <Spec extends Named>(specs: readonly Spec[]): Spec[] =>
  specs.filter((spec) => !builtInMiner(spec)?.isKept);

/** Whether a source only draws conclusions from the others, and so holds nothing to edit. */
export const isDerivedSource = (name: string): boolean =>
  BUILT_IN_MINERS.get(name)?.isDerived === true;
