// The lint rule that makes imports run one way: down the list of layers, and never in a circle.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';

/** A layer may import from those before it. The folders of one layer may import each other. */
const LAYERS = [
  ['src/model/', 'src/text/', 'src/fs/'],
  ['miners/'],
  ['src/query/'],
  ['src/db/'],
  ['src/fulltext/cache/', 'src/fulltext/search/'],
  ['stores/'],
  ['src/export/'],
  ['src/config/'],
  ['src/mine/'],
  ['src/survey/', 'src/fulltext/extract/', 'src/preview/render/'],
  ['src/workers/'],
  ['src/crawl/'],
  ['src/watch/'],
  ['src/fulltext/', 'src/preview/'],
  ['src/indexer/'],
  ['src/daemon/'],
  ['src/workspace/'],
  ['src/browse/'],
  ['src/catalog/'],
  ['src/journal/'],
  ['src/edit/'],
  ['src/undo/'],
  ['src/import/'],
  ['src/api/'],
  ['src/vault/'],
  ['src/http/'],
  ['src/web/'],
  ['src/'],
  ['bench/'],
];

/** The modules that open a database. Only the main thread does. */
const MAIN_THREAD_CODE = [
  'src/db/reader.ts',
  'src/db/writer.ts',
  'src/db/kept.ts',
  'src/db/listing.ts',
];
/** Besides those, what a worker needs to put a record into its stored form. */
const DB_ENTRANCES = [...MAIN_THREAD_CODE, 'src/db/entry.ts', 'src/db/terms/terms.ts'];
const WORKER_CODE = [
  'src/mine/',
  'src/survey/',
  'src/fulltext/extract/',
  'src/preview/render/',
  'src/workers/thread/',
];

const isIn = (file, folders) => folders.some((folder) => file.startsWith(folder));
const layerOf = (file) => LAYERS.findIndex((folders) => isIn(file, folders));

/** Why one file may not import another, if it may not. */
function objectionTo(from, to) {
  const [own, other] = [layerOf(from), layerOf(to)];
  if (other > own || (from.startsWith('stores/') && to.startsWith('miners/')))
    return `${LAYERS[own].join(', ')} may not import from ${LAYERS[other].join(', ')}`;
  if (to.startsWith('src/db/') && !isIn(from, ['src/db/', 'bench/']) && !DB_ENTRANCES.includes(to))
    return `outside src/db, use the index through ${DB_ENTRANCES.join(', ')}`;
  if (isIn(from, WORKER_CODE) && isIn(to, MAIN_THREAD_CODE))
    return 'code that runs in worker threads may not open a database';
  return undefined;
}

const sourceOf = (from, specifier) => resolve(dirname(from), specifier).replace(/\.js$/, '.ts');
const imports = new Map();

/** The files that `file` needs at run time. */
function importsOf(file) {
  if (!imports.has(file)) {
    const text = existsSync(file) ? readFileSync(file, 'utf8') : '';
    const found = text.matchAll(
      /^(?:import|export) (?!type )[^;]*?from '(\.[^']+)'|import\('(\.[^']+)'\)/gm,
    );
    imports.set(
      file,
      [...found].map((match) => sourceOf(file, match[1] ?? match[2])),
    );
  }
  return imports.get(file);
}

function reaches(file, goal, seen = new Set()) {
  if (file === goal) return true;
  if (seen.has(file)) return false;
  seen.add(file);
  return importsOf(file).some((next) => reaches(next, goal, seen));
}

export const layers = {
  create(context) {
    const from = relative(context.cwd, context.filename);
    function check(node) {
      const specifier = node.source?.value;
      if (typeof specifier !== 'string' || !specifier.startsWith('.')) return;
      const target = sourceOf(context.filename, specifier);
      const to = relative(context.cwd, target);
      const message = objectionTo(from, to);
      if (message) {
        context.report({ node, message });
      } else if (
        (node.importKind ?? node.exportKind) !== 'type' &&
        reaches(target, context.filename)
      ) {
        context.report({ node, message: `importing ${to} closes a cycle` });
      }
    }
    const kinds = [
      'ImportDeclaration',
      'ImportExpression',
      'ExportNamedDeclaration',
      'ExportAllDeclaration',
    ];
    return Object.fromEntries(kinds.map((kind) => [kind, check]));
  },
};
