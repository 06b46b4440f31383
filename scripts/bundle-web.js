// Builds the web page: dist/web/index.html, its assets under names that hold their hash, and the
// licences of the packages that are copied into them.
import { build } from 'esbuild';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const output = join(root, 'dist/web');
const page = join(output, 'index.html');
/** The files that the last build read. */
const inputList = join(root, 'dist/.web-inputs');

const read = (path) => readFileSync(join(root, path), 'utf8');
const changed = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? Infinity;

function isCurrent() {
  if (!existsSync(page) || !existsSync(inputList)) return false;
  const inputs = readFileSync(inputList, 'utf8').split('\n');
  return inputs.every((input) => changed(join(root, input)) < changed(page));
}

function licencesOf(inputs) {
  const folders = inputs.map((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input)?.[0]);
  const notices = [...new Set(folders.filter(Boolean))].sort().map((folder) => {
    const { name, version } = JSON.parse(read(`${folder}/package.json`));
    const licence = readdirSync(join(root, folder)).find((file) => /^licen[cs]e/i.test(file));
    if (!licence) throw new Error(`${name} is part of the web page, but has no licence file`);
    return `${name} ${version}\n\n${read(`${folder}/${licence}`).trim()}\n`;
  });
  return notices.join(`\n${'-'.repeat(80)}\n\n`);
}

export async function bundleWeb() {
  if (isCurrent()) return;
  rmSync(output, { recursive: true, force: true });
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: ['src/web/main.tsx', 'src/web/styles.css', 'src/web/icon.svg'],
    outdir: join(output, 'assets'),
    entryNames: '[name]-[hash]',
    loader: { '.svg': 'copy', '.png': 'empty', '.json': 'file' },
    bundle: true,
    splitting: true,
    format: 'esm',
    target: ['chrome123', 'firefox121', 'safari17.5'],
    minify: true,
    legalComments: 'none',
    metafile: true,
    logLevel: 'warning',
  });
  const inputs = Object.keys(metafile.inputs);
  const outputOf = (source) =>
    Object.keys(metafile.outputs).find((file) => {
      const { entryPoint, inputs } = metafile.outputs[file];
      return (entryPoint ?? Object.keys(inputs)[0]) === `src/web/${source}`;
    });
  const urlOf = (file) => relative(output, join(root, file));
  // The browser would learn of these only once it has the main script.
  const preloads = metafile.outputs[outputOf('main.tsx')].imports
    .filter(({ kind }) => kind === 'import-statement')
    .map(({ path }) => `  <link rel="modulepreload" href="${urlOf(path)}" />\n  `);
  const html = read('src/web/index.html')
    .replace(/(?<=")\.\/([^"]+)/g, (_, source) => urlOf(outputOf(source)))
    .replace('</head>', `${preloads.join('')}</head>`);
  writeFileSync(join(output, 'licenses.txt'), licencesOf(inputs));
  writeFileSync(inputList, [...inputs, 'src/web/index.html', 'scripts/bundle-web.js'].join('\n'));
  writeFileSync(page, html);
}
