import { MetamineError } from '../../../src/model/errors.js';
import { lineAt } from '../../../src/text/decode.js';
import { PREDEFINED_ENTITIES, refuseXml, resolveReferences } from './text.js';

const BEFORE_DOCTYPE = /\s+|<\?[^]*?\?>|<!--[^]*?-->/y;
const DOCTYPE_TOKEN =
  /<!ENTITY\s+([^\s%]+)\s+(?:"([^"]*)"|'([^']*)')|<!--[^]*?(?:-->|$)|"[^"]*"|'[^']*'|[[\]>]/g;

/** Cuts out the document type, keeping line numbers, and gives its internal entities. */
export function splitDoctype(text: string): { body: string; entities: Map<string, string> } {
  const entities = new Map<string, string>();
  let start = (BEFORE_DOCTYPE.lastIndex = 0);
  while (BEFORE_DOCTYPE.test(text)) start = BEFORE_DOCTYPE.lastIndex;
  if (text.slice(start, start + 9).toUpperCase() !== '<!DOCTYPE') return { body: text, entities };
  let inSubset = false;
  for (const match of text.slice(start).matchAll(DOCTYPE_TOKEN)) {
    const [token, name, doubleQuoted, singleQuoted] = match;
    if (name && !entities.has(name)) entities.set(name, doubleQuoted ?? singleQuoted ?? '');
    if (token === '[' || token === ']') inSubset = token === '[';
    if (token !== '>' || inSubset) continue;
    const end = start + match.index + 1;
    const lineEnds = text.slice(start, end).replace(/[^\n]+/g, '');
    return { body: text.slice(0, start) + lineEnds + text.slice(end), entities };
  }
  return refuseXml(text, start, 'the DOCTYPE is not closed');
}

/**
 * Resolves the references of one document. Illustrator names its namespaces by entities, so plain
 * ones are expanded, to `budget` characters in all. Nested and external ones are refused.
 */
export function referenceResolver(
  body: string,
  entities: ReadonlyMap<string, string>,
  budget: number,
): (text: string) => string {
  let left = budget;
  function refuse(name: string, why: string): never {
    const line = lineAt(body, body.indexOf(`&${name};`));
    throw new MetamineError('LIMIT', `line ${line}: entity expansion refused: &${name}; ${why}`);
  }
  function expand(name: string): string {
    const predefined = PREDEFINED_ENTITIES.get(name);
    if (predefined) return predefined;
    const value = entities.get(name);
    if (value === undefined) {
      refuseXml(body, body.indexOf(`&${name};`), `the entity &${name}; is undefined or external`);
    }
    if ((left -= value.length) < 0) refuse(name, `goes past ${budget} characters (limits.value)`);
    return resolveReferences(
      value,
      (inner) => PREDEFINED_ENTITIES.get(inner) ?? refuse(name, 'holds another entity'),
    );
  }
  return (text) => resolveReferences(text, expand);
}
