// The lint rule that makes imports run one way: down the list of layers, and never in a circle.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';

/** A folder may import from those before it. Miners and stores see only the model. */
const LAYERS = [
  'src/model/',
  'miners/',
  'stores/',
  'src/config/',
  'src/query/',
  'src/mine/',
  'src/crawl/',
  'src/feed/',
  'src/indexer/',
  'src/daemon/',
  'src/api/',
  'src/catalog/',
  'src/edit/',
  'src/vault/',
  'src/',
  'bench/',
];

const layerOf = (file) => LAYERS.findIndex((folder) => file.startsWith(folder));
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
      const [own, other] = [layerOf(from), layerOf(to)];
      const isPlugin = /^(miners|stores)\//.test(from);
      if (other > own || (isPlugin && other !== own && other !== 0)) {
        context.report({ node, message: `${LAYERS[own]} may not import from ${LAYERS[other]}` });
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
