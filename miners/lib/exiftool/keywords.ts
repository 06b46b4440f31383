/** The tags of keywords, whose copies and trees need not hold the same. */
import { without } from '../../../src/model/changes.js';
import { keywordSeparator } from '../list-text.js';
import { KEYWORD_TREES } from '../xmp/tags.js';
import type { TagPlan } from './tag-plan.js';

const XMP_LIST = 'XMP-dc:Subject';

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
      const isNew = !plan.held.get(tag)?.includes(path);
      return isNew || !isGone || without([leaf], tags).length === 0;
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
  const old = lists.find((items) => items.length > 0) ?? [];
  const keepsExtras = carrier !== 'pdf' && without(old, tags).length < old.length;
  for (const tag of [...mains, ...copies.filter((copy) => plan.wantsCopy(copy))]) {
    const extras = keepsExtras ? without(itemsOf(plan, tag), [...old, ...tags]) : [];
    const items = [...tags, ...extras.filter((extra) => !dropsTag(extra))];
    const usual = tag === 'IFD0:XPKeywords' ? ';' : ', ';
    plan.putItems('tags', tag, items, keywordSeparator(plan.first(tag), usual));
  }
  // PDF/A asks that this text equal that of Info, where ExifTool joins the items so.
  if (carrier === 'pdf') plan.put('XMP-pdf:Keywords', [tags.join(', ')]);
  prunePaths(plan, old, tags);
}

/** Each tree keeps the paths that stay as it spells them, and gets the new ones. */
export function addTagPaths(plan: TagPlan, paths: string[]): void {
  const pathsIn = ({ name, separator }: (typeof KEYWORD_TREES)[number]): [string, string][] =>
    (plan.held.get(name) ?? []).map((held) => [
      held,
      held
        .split(separator)
        .map((part) => part.trim())
        .join('/'),
    ]);
  const added = without(
    paths,
    KEYWORD_TREES.flatMap(pathsIn).map(([, path]) => path),
  );
  for (const [at, tree] of KEYWORD_TREES.entries()) {
    if (at > 0 && !plan.held.has(tree.name)) continue;
    const kept = pathsIn(tree).filter(([, path]) => without([path], paths).length === 0);
    const spelled = added.map((path) => path.replaceAll('/', tree.separator));
    plan.put(tree.name, [...kept.map(([held]) => held), ...spelled]);
  }
}
