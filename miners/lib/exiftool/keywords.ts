/** The tags of keywords, whose copies and trees need not hold the same. */
import { without } from '../../../src/model/changes.js';
import type { Fields } from '../../../src/model/fields.js';
import { keywordSeparator } from '../list-text.js';
import { keywordFields } from '../xmp/keywords.js';
import { KEYWORD_TREES } from '../xmp/tags.js';
import type { TagPlan } from './tag-plan.js';

const XMP_LIST = 'XMP-dc:Subject';

/** darktable's notes on what it has done with a file, which are read as neither tags nor paths. */
const BOOKKEEPING = /^darktable[|/]/;

/** What the miner makes of the file's trees and of these keywords. */
function shownBy({ held }: TagPlan, tags: string[]): Fields {
  const trees = KEYWORD_TREES.flatMap(({ key, name }): [string, string[]][] => {
    const paths = held.get(name);
    return paths ? [[key, paths]] : [];
  });
  return keywordFields(Object.fromEntries(trees), { tags });
}

function itemsOf(plan: TagPlan, tag: string): string[] {
  return (plan.held.get(tag) ?? [])
    .flatMap((text) => (plan.tagNamed(tag)?.isList ? text : text.split(/[,;]/)))
    .map((item) => item.trim())
    .filter(Boolean);
}

/** Programs would bring a keyword back from its path, and so would the miner. */
function prunePaths(plan: TagPlan, old: string[], tags: string[]): void {
  const removed = without(old, tags);
  for (const { name: tag, separator } of KEYWORD_TREES) {
    const paths = plan.values.get(tag) ?? plan.held.get(tag) ?? [];
    const kept = paths.filter((path) => {
      const leaf = path.slice(path.lastIndexOf(separator) + 1).trim();
      const isRemoved = plan.to.dropsTag(leaf) || without([leaf], removed).length === 0;
      const isGone = isRemoved || old.length === 0 || !tags[0];
      const isExempt = BOOKKEEPING.test(path) || !plan.held.get(tag)?.includes(path);
      return isExempt || !isGone || without([leaf], tags).length === 0;
    });
    if (kept.length < paths.length) plan.put(tag, kept, 'neighbour');
  }
}

/** A copy may hold keywords that the best one lacks. They stay, unless they or all others go. */
export function addKeywords(
  plan: TagPlan,
  mains: string[],
  copies: string[],
  tags: string[],
): void {
  const { carrier, dropsTag } = plan.to;
  const ahead = carrier === 'video' ? [...mains, ...copies].filter((tag) => !/^XMP/.test(tag)) : [];
  if (plan.isIptcNewer) ahead.push('IPTC:Keywords');
  const lists = [...ahead, XMP_LIST, 'XMP-pdf:Keywords', ...copies].map((tag) =>
    itemsOf(plan, tag),
  );
  const best = lists.find((items) => items.length > 0) ?? [];
  const old = shownBy(plan, best).tags ?? [];
  const notes = without(best, [...old, ...tags]);
  const keepsExtras = carrier !== 'pdf' && without(old, tags).length < old.length;
  for (const tag of [...mains, ...copies.filter((copy) => plan.wantsCopy(copy))]) {
    const extras = without(itemsOf(plan, tag), [...old, ...tags]).filter(
      (extra) => notes.includes(extra) || (keepsExtras && !dropsTag(extra)),
    );
    const items = [...tags, ...extras];
    const usual = tag === 'IFD0:XPKeywords' ? ';' : ', ';
    plan.putItems('tags', tag, items, keywordSeparator(plan.first(tag), usual));
  }
  // PDF/A asks that this text equal that of Info, where ExifTool joins the items so.
  if (carrier === 'pdf') plan.put('XMP-pdf:Keywords', [tags.join(', ')]);
  prunePaths(plan, old, tags);
}

/** Only the first tree that a file has is read. Each keeps the paths that the edit does not remove. */
export function addTagPaths(plan: TagPlan, paths: string[]): void {
  const old = shownBy(plan, []).tag_paths ?? [];
  const removed = without(old, paths);
  for (const [at, { name, separator }] of KEYWORD_TREES.entries()) {
    if (at > 0 && !plan.held.has(name)) continue;
    const asRead = (path: string): string =>
      path
        .split(separator)
        .flatMap((level) => level.trim() || [])
        .join('/');
    const kept = (plan.held.get(name) ?? []).filter(
      (path) => BOOKKEEPING.test(path) || (paths[0] && without([asRead(path)], removed)[0]),
    );
    const added = without(at === 0 ? paths : without(paths, old), kept.map(asRead));
    plan.put(name, [...kept, ...added.map((path) => path.replaceAll('/', separator))]);
  }
}
