import type { MinedFile, MinerContext, MinerResult } from '../../src/model/miner.js';
import type { Raw } from '../../src/model/record.js';
import type { Decoded } from '../../src/text/legacy.js';
import { refuse } from '../lib/binary/bytes.js';
import { documentFields } from '../lib/windows/document-fields.js';
import { decodeCodePage } from '../lib/windows/values.js';
import { destinationOf, groupAt, isControl, isGroup, textOf } from './groups.js';
import type { Group } from './groups.js';
import { RTF_FIELDS } from './tags.js';

/** The properties follow the tables of fonts, styles and lists, which may hold small pictures. */
const REACH = 2 * 2 ** 20;

const INFO = /\{\s*(?:\\\*\s*)?\\info(?![a-z])/;
const USER_PROPERTIES = /\{\s*\\\*\s*\\userprops(?![a-z])/;
const CHARACTER_SETS: Readonly<Record<string, number>> = { mac: 10000, pc: 437, pca: 850 };
const FIELD_KEYS = new Set(Object.values(RTF_FIELDS).flat());
const TIMES = new Set(['creatim', 'revtim', 'printim', 'buptim']);
const PASSWORDS = new Set(['password', 'passwordhash']);

export function codePageOf(header: string): number | undefined {
  const stated = /\\ansicpg(\d+)/.exec(header)?.[1];
  return Number(stated) || CHARACTER_SETS[/\\(mac|pca?)(?![a-z])/.exec(header)?.[1] ?? ''];
}

/** Local time, with no zone. */
function timeOf(group: Group): string {
  const controls = group.filter(isControl);
  const part = (name: string, digits = 2): string =>
    String(controls.find(({ word }) => word === name)?.number ?? 0).padStart(digits, '0');
  return `${part('yr', 4)}-${part('mo')}-${part('dy')}T${part('hr')}:${part('min')}:${part('sec')}`;
}

/** `\upr` holds a property twice, and the second time in Unicode, inside `\ud`. */
const propertiesIn = (group: Group): Group[] =>
  group
    .filter(isGroup)
    .flatMap((inner) =>
      /^(upr|ud)$/.test(destinationOf(inner)?.word ?? '') ? propertiesIn(inner) : [inner],
    );

export function readInfo(file: MinedFile, context: MinerContext): MinerResult {
  const { block, depth } = context.limits;
  const source = file.read(0, Math.min(REACH, block)).toString('latin1');
  if (!source.slice(0, 512).includes('{\\rtf')) refuse('not an RTF file: its signature is missing');
  const start = source.search(INFO);
  if (start < 0) return {};
  const info = groupAt(source, start, depth);
  if (!info) return { errors: ['truncated or damaged: its properties are cut short'] };

  const header = source.slice(0, Math.min(start, 512));
  const codePage = codePageOf(header);
  const standIns = Number(/\\uc(\d)/.exec(header)?.[1] ?? 1);
  const text = (group: Group): Decoded =>
    textOf(group, (bytes) => decodeCodePage(bytes, codePage, context), standIns);
  const raw = Object.create(null) as Raw;
  const faults = new Map<string, string | undefined>();
  for (const group of propertiesIn(info)) {
    const { word, number } = destinationOf(group) ?? {};
    if (!word || PASSWORDS.has(word)) continue;
    const decoded = text(group);
    const value = TIMES.has(word) ? timeOf(group) : (number ?? decoded.text.trim());
    if (value !== '') raw[word] = value;
    if (FIELD_KEYS.has(word)) faults.set(word, decoded.fault);
  }
  const fields = documentFields(raw, RTF_FIELDS);

  const ownStart = source.search(USER_PROPERTIES);
  let name = '';
  for (const group of propertiesIn((ownStart >= 0 && groupAt(source, ownStart, depth)) || [])) {
    const word = destinationOf(group)?.word;
    const value = text(group).text.trim();
    if (word === 'propname') name = value in raw ? `custom:${value}` : value;
    else if (word === 'staticval' && name && value) raw[name] = value;
  }
  const errors = [...faults].flatMap(([key, fault]) => (fault ? `${key}: ${fault}` : []));
  return { fields, raw, errors };
}
