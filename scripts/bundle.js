// Joins the compiled modules of a worker, and of each command whose start-up counts, into one file
// each. Node loads a module in about half a millisecond, which would be a third of what `find` takes.
// As CommonJS, what the source imports lazily stays lazy. Packages are not copied in.
import { build } from 'esbuild';
import { mkdirSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { bundleWeb } from './bundle-web.js';

const COMMANDS = ['find', 'search', 'values', 'scan', 'watch', 'show', 'status'];

/** esbuild takes what `require` gives for the default export, which is wrong for an ES module. */
const pQueue = {
  name: 'p-queue',
  setup(bundler) {
    bundler.onResolve({ filter: /^p-queue$/ }, ({ path, namespace }) =>
      namespace === 'shim' ? { path, external: true } : { path, namespace: 'shim' },
    );
    bundler.onLoad({ filter: /./, namespace: 'shim' }, () => ({
      contents: "module.exports = require('p-queue').default;",
    }));
  },
};

/** The parts of a workspace that a command uses. It could load any, which would double its bundle. */
const PARTS = {
  scan: ['config/load', 'workspace/writer', 'workspace/scan'],
  status: ['config/load', 'workspace/status'],
  show: [
    'config/load',
    'indexer/setup',
    'workers/pool',
    'workspace/inspector',
    'workspace/file-text',
  ],
};

/** Leaves the other commands out. src/cli/launch.cts picks a bundle only where none of them is named. */
const only = (command) => ({
  name: 'one command',
  setup(bundler) {
    bundler.onLoad({ filter: /cli\/commands\/\w+\.js$/ }, ({ path }) =>
      basename(path, '.js') === command ? undefined : { contents: 'export {};' },
    );
    bundler.onResolve({ filter: /^\.\.\// }, ({ path, importer, kind }) => {
      const isPart = kind === 'dynamic-import' && /api\/workspace(-parts)?\.js$/.test(importer);
      const isUsed = PARTS[command]?.some((part) => path === `../${part}.js`);
      return isPart && !isUsed ? { path, namespace: 'unused' } : undefined;
    });
    bundler.onLoad({ filter: /./, namespace: 'unused' }, () => ({ contents: 'export {};' }));
  },
});

/** Most queries ask for no text, so the code for that is a bundle of its own, but in `search`. */
const textApart = {
  name: 'text apart',
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\/text-search\.c?js$/ }, ({ path, namespace }) =>
      namespace === 'apart' ? { path, external: true } : { path, namespace: 'apart' },
    );
    bundler.onLoad({ filter: /./, namespace: 'apart' }, () => ({
      contents: "module.exports = require('./text-search.cjs');",
    }));
  },
};

const FOLDER = new URL('../dist/bundles/', import.meta.url);

/** What src/fs/code-cache.cts loads cannot call `import()`, so a module that Node loads does it. */
const IMPORTER = 'module.exports = (specifier) => import(specifier);\n';
const withoutImports = (code) =>
  code.replace(/(?<![\w$.'"`])import\(/g, "require('./dynamic-import.cjs')(");

async function bundle(name, entry, ...plugins) {
  const { outputFiles } = await build({
    absWorkingDir: fileURLToPath(new URL('../dist', import.meta.url)),
    entryPoints: [entry],
    write: false,
    plugins: [pQueue, ...plugins],
    bundle: true,
    format: 'cjs',
    platform: 'node',
    target: 'node20.19',
    packages: 'external',
    minifySyntax: true,
    banner: { js: "'use strict';" },
    // `createRequire`, its only use, takes a path as well as a URL.
    define: { 'import.meta.url': '__filename' },
    logLevel: 'warning',
  });
  writeFileSync(new URL(`${name}.cjs`, FOLDER), withoutImports(outputFiles[0].text));
}

mkdirSync(FOLDER, { recursive: true });
writeFileSync(new URL('dynamic-import.cjs', FOLDER), IMPORTER);

await Promise.all([
  bundleWeb(),
  bundle('worker', 'src/workers/thread/main.js'),
  bundle('text-writer', 'src/fulltext/writing/thread.js'),
  bundle('disk', 'src/workers/disk/thread/main.js'),
  bundle('text-search', 'src/workspace/text-search.js'),
  ...COMMANDS.map((command) =>
    bundle(command, 'src/cli/main.js', only(command), ...(command === 'search' ? [] : [textApart])),
  ),
]);
