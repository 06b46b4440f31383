import type { MinerResult } from '../../src/model/miner.js';
import type { XmlElement } from '../lib/xml/parse.js';
import type { Parts } from './parts.js';
import { Properties } from './properties.js';
import { OOXML_FIELDS } from './tags.js';

/** The usual name of each part, and the relationship that leads to it under any other. */
const PARTS = {
  core: ['docProps/core.xml', /core-properties$/],
  app: ['docProps/app.xml', /extended-?properties$/i],
  custom: ['docProps/custom.xml', /custom-?properties$/i],
} as const;

/** Characters that XML cannot hold are written as `_x000D_`. */
export const unescapeControls = (text: string): string =>
  !text.includes('_x')
    ? text
    : text.replace(/_x([\da-f]{4})_/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));

export function readOoxml(parts: Parts): MinerResult {
  const isUsual = parts.zip.has(PARTS.core[0]) && parts.zip.has(PARTS.app[0]);
  const relationships = isUsual ? [] : (parts.xml('_rels/.rels')?.children ?? []);
  function childrenOf([usual, type]: readonly [string, RegExp]): XmlElement[] {
    const related = relationships.find(({ attributes }) => type.test(attributes.Type ?? ''));
    const name = parts.zip.has(usual) ? usual : related?.attributes.Target?.replace(/^\.\//, '');
    return parts.xml(name)?.children ?? [];
  }

  const properties = new Properties();
  for (const { local, text, children } of [...childrenOf(PARTS.core), ...childrenOf(PARTS.app)]) {
    if (local !== 'DigSig') properties.add(local, unescapeControls(text));
    if (local === 'keywords') for (const value of children) properties.add(local, value.text);
  }
  for (const { attributes, children } of childrenOf(PARTS.custom)) {
    const [value] = children;
    if (value && !/^o?(blob|stream|storage)$/.test(value.local)) {
      properties.addCustom(unescapeControls(attributes.name ?? ''), unescapeControls(value.text));
    }
  }
  return properties.result(OOXML_FIELDS);
}
