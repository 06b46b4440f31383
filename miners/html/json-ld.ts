type Node = Record<string, unknown>;

const WORK = /Article|Posting|Report|Review|Recipe|Book|Movie|Course|Dataset|CreativeWork|HowTo/;
const PAGE = /Page$/;
const SUBJECT = /Product|Event|(Video|Audio)Object|Application/;
/** Other types, such as WebSite, Organization and BreadcrumbList, describe what surrounds a page. */
const RANKS = [WORK, PAGE, SUBJECT];

const PROPERTIES = `@type headline name description author creator keywords datePublished
  dateCreated dateModified uploadDate inLanguage url publisher articleSection copyrightNotice isbn`.split(
  /\s+/,
);
const LISTS = new Set(['author', 'creator', 'keywords']);

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : [value]);
const isNode = (value: unknown): value is Node => typeof value === 'object' && value !== null;

function parseLoosely(script: string): unknown {
  // Pages wrap the JSON in CDATA or comments, and leave line breaks in its strings.
  const bare = script.replace(/<!\[CDATA\[|\]\]>/g, '').replace(/[\t\n\r]/g, ' ');
  const end = Math.max(bare.lastIndexOf('}'), bare.lastIndexOf(']')) + 1;
  return bare.trim() ? JSON.parse(bare.slice(bare.search(/[[{]/), end)) : [];
}

/** The things that one script describes. Throws a SyntaxError if it is not JSON. */
export function nodesOf(script: string): Node[] {
  let value: unknown;
  try {
    value = JSON.parse(script);
  } catch {
    value = parseLoosely(script);
  }
  return listOf(value)
    .filter(isNode)
    .flatMap((node) => [node, ...listOf(node['@graph']), node.mainEntity])
    .filter(isNode);
}

/** The properties of the page's main subject, in lower case. People are given by name. */
export function mainProperties(nodes: Node[]): { node?: Node; properties: [string, string][] } {
  const isOf = (types: RegExp, node: Node): boolean =>
    listOf(node['@type']).some((type) => typeof type === 'string' && types.test(type));
  const main = RANKS.map((types) => nodes.find((node) => isOf(types, node))).find(Boolean);
  if (!main) return { properties: [] };
  const names = new Map(nodes.filter((node) => node.name).map((node) => [node['@id'], node.name]));
  const nameOf = (item: unknown): unknown =>
    isNode(item) ? (item.name ?? item['@value'] ?? (item['@id'] && names.get(item['@id']))) : item;
  const properties = PROPERTIES.flatMap((property) =>
    listOf(main[property])
      .slice(0, LISTS.has(property) ? undefined : 1)
      .map(nameOf)
      .filter((value) => typeof value === 'string')
      .map((value): [string, string] => [property.toLowerCase(), value]),
  );
  return { node: main, properties };
}
