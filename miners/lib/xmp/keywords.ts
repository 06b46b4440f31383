/** Keyword trees, whose items are paths such as `Places|France|Paris`. */
import type { Fields } from '../../../src/model/fields.js';
import type { Raw } from '../../../src/model/record.js';
import { KEYWORD_TREES } from './tags.js';

/** darktable notes in a branch of its own what it has done with a file. */
const isBookkeeping = ([root, below]: string[]): boolean =>
  root === 'darktable' && below !== undefined;

/** The levels of each path in the first tree that the packet has. */
function pathsOf(raw: Raw): string[][] {
  const tree = KEYWORD_TREES.find(({ key }) => key in raw);
  if (!tree) return [];
  return [raw[tree.key]]
    .flat()
    .filter((path) => typeof path === 'string')
    .map((path) => path.split(tree.separator).flatMap((level) => level.trim() || []))
    .filter((levels) => levels.length > 0);
}

const distinct = (items: string[]): string[] => [...new Set(items)];

export function leafKeywords(raw: Raw): Fields | undefined {
  const leaves = pathsOf(raw).flatMap((levels) => (isBookkeeping(levels) ? [] : levels.slice(-1)));
  return leaves.length > 0 ? { tags: distinct(leaves) } : undefined;
}

/** Adds `tag_paths` to `fields`, and takes out the tags that only darktable's bookkeeping explains. */
export function keywordFields(raw: Raw, fields: Fields): Fields {
  const paths = pathsOf(raw);
  if (paths.length === 0) return fields;
  const own = paths.filter((levels) => !isBookkeeping(levels));
  if (own.length > 0) fields.tag_paths = distinct(own.map((levels) => levels.join('/')));
  if (own.length === paths.length) return fields;
  const [all, meant] = [new Set(paths.flat()), new Set(own.flat())];
  const tags = fields.tags?.filter(
    (tag) => (meant.has(tag) || !all.has(tag)) && !tag.startsWith('darktable|'),
  );
  if (tags?.length) fields.tags = tags;
  else delete fields.tags;
  return fields;
}
