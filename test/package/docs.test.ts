import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT } from '../support/sandbox.js';

const read = (path) => readFileSync(join(PROJECT, path), 'utf8');

function keysOf(schema) {
  const { properties = {}, items, anyOf = [], oneOf = [] } = schema;
  const inner = [...Object.values(properties), ...anyOf, ...oneOf, ...(items ? [items] : [])];
  return [...Object.keys(properties), ...inner.flatMap(keysOf)];
}

test('the manual names every config key', () => {
  const keys = keysOf(JSON.parse(read('config/config.schema.json')));
  const manual = ['config', 'stores', 'fields', 'text', 'text-formats']
    .map((name) => read(`docs/${name}.md`))
    .join();
  expect(keys).toContain('reconcile');
  expect(keys.filter((key) => !manual.includes(`${key}\``))).toEqual([]);
});

const PAGES = [
  ...['README.md', 'CONTRIBUTING.md', 'bench/README.md'],
  ...readdirSync(join(PROJECT, 'docs'), { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

const withoutCodeBlocks = (page) => read(page).replace(/^ *```[^]*?^ *```/gm, '');

const anchorsOf = (page) =>
  (withoutCodeBlocks(page).match(/^#+ .*/gm) ?? []).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .trim()
      .replaceAll(' ', '-'),
  );

const LINKS = PAGES.flatMap((page) =>
  [...withoutCodeBlocks(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].map(
    ([, file, anchor]) => ({ page, target: file ? join(dirname(page), file) : page, anchor }),
  ),
);

test('each link leads to a file, and to a heading if it names one', () => {
  const resolves = ({ target, anchor }) =>
    existsSync(join(PROJECT, target)) && (!anchor || anchorsOf(target).includes(anchor));
  expect(LINKS.length).toBeGreaterThan(100);
  expect(LINKS.filter((link) => !resolves(link))).toEqual([]);
});

test('each page is linked from another', () => {
  const isLinked = (name) => LINKS.some(({ page, target }) => target === name && page !== name);
  expect(PAGES.filter((page) => page !== 'README.md' && !isLinked(page))).toEqual([]);
});

test('each source file that the guide for contributors names exists', () => {
  const paths = withoutCodeBlocks('CONTRIBUTING.md').match(
    /\b(?:src|miners|stores|test|scripts)\/[\w./-]*[\w/]/g,
  );
  // A part in capitals stands for a name that the reader chooses.
  const named = paths.filter((path) => !/[A-Z]/.test(path));
  expect(named.filter((path) => !existsSync(join(PROJECT, path)))).toEqual([]);
});
