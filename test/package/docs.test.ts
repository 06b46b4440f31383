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
  const manual = ['config', 'stores', 'fields'].map((name) => read(`docs/${name}.md`)).join();
  expect(keys).toContain('reconcile');
  expect(keys.filter((key) => !manual.includes(`${key}\``))).toEqual([]);
});

test('each link to a heading resolves', () => {
  const pages = readdirSync(join(PROJECT, 'docs'), { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`);
  const slug = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .trim()
      .replaceAll(' ', '-');
  const links = ['README.md', ...pages].flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#]*)#([^)]+)\)/g)].map(([, file, anchor]) => ({
      page,
      target: file ? join(dirname(page), file) : page,
      anchor,
    })),
  );
  const resolves = ({ target, anchor }) =>
    existsSync(join(PROJECT, target)) &&
    read(target)
      .match(/^#+ .*/gm)
      .map(slug)
      .includes(anchor);
  expect(links.length).toBeGreaterThan(10);
  expect(links.filter((link) => !resolves(link))).toEqual([]);
});
