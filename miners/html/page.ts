import type { Fields } from '../../src/model/fields.js';
import type { Limits } from '../../src/model/limits.js';
import type { MinedFile, MinerResult } from '../../src/model/miner.js';
import { pickWithoutJunk } from '../lib/junk.js';
import { plainText } from '../lib/markup.js';
import { decodePart, toAsciiCompatible } from './charset.js';
import { decodeEntities } from './entities.js';
import { dateFault, FIELDS, KEYWORD_ITEMS, LIST_KEYS, mayHoldMore } from './fields.js';
import { mainProperties, nodesOf } from './json-ld.js';
import { attributesOf, scanTags } from './tags.js';
import type { Scan, Tag } from './tags.js';

/** How far the body is searched. A head is followed up to `limits.block`. */
const BODY_WINDOW = 2 ** 20;
const MOST_VALUES = 2000;
const MOST_SCRIPTS = 100;
const MOST_ERRORS = 3;
const NAMING_ATTRIBUTES = ['name', 'property', 'http-equiv', 'itemprop'];
const CHARSET = /(?:charset|^[^<]*<\?xml[^>]*encoding)\s*=[\s"']*([\w:.-]+)/i;
const OFFICE_PROPERTY = /<(o:\w+)(?:\s[^<>]*)?>([^<]+)<\/o:/g;

/** Collects the keys of a page. It is scanned as bytes, and only its values are decoded. */
class Page {
  readonly #bytes: Buffer;
  readonly #scan: Scan;
  readonly #charset: string | undefined;
  readonly #raw = Object.create(null) as Record<string, string | string[]>;
  readonly #offsets = new Map<string, number>();
  readonly #errors: string[] = [];
  readonly #unreadScripts: Pick<Tag, 'text' | 'offset'>[] = [];
  #values = 0;

  constructor(bytes: Buffer) {
    this.#bytes = toAsciiCompatible(bytes);
    this.#scan = scanTags(this.#bytes);
    const declaration = this.#scan.tags.find(
      ({ name, attributes }) => name === 'meta' && CHARSET.test(attributes),
    );
    this.#charset = CHARSET.exec(declaration?.attributes ?? bytes.toString('latin1', 0, 100))?.[1];
  }

  get reachedBody(): boolean {
    return this.#scan.reachedBody;
  }

  #report(offset: number, message: string): void {
    if (this.#errors.length >= MOST_ERRORS) return;
    const line = this.#bytes.toString('latin1', 0, offset).split(/\r*\n|\r/).length;
    this.#errors.push(`line ${line}: ${message}`);
  }

  #decode(part: string, offset: number): string {
    if (!/[\x80-\xff]/.test(part)) return part;
    const text = decodePart(Buffer.from(part, 'latin1'), this.#bytes, this.#charset);
    if (text !== undefined) return text;
    const declared = this.#charset ? `declares "${this.#charset}"` : 'declares no charset';
    this.#report(offset, `cannot decode text in a page that ${declared}; save it as UTF-8`);
    return '';
  }

  #add(key: string, text: string, offset: number): void {
    const known = this.#raw[key];
    if (known !== undefined && !LIST_KEYS.has(key)) return;
    const value = decodeEntities(text)
      .replace(/[\t\n\f\r ]{2,}|[\t\n\f\r]/g, ' ')
      .trim();
    if (!value || (value.startsWith('data:') && value.includes(';base64,'))) return;
    if (this.#values++ >= MOST_VALUES) {
      if (this.#values > MOST_VALUES + 1) return;
      return this.#report(offset, `only the first ${MOST_VALUES} values of a page are read`);
    }
    if (known === undefined) {
      this.#raw[key] = value;
      this.#offsets.set(key, offset);
    } else if (typeof known === 'string') {
      if (known !== value) this.#raw[key] = [known, value];
    } else if (!known.includes(value)) known.push(value);
  }

  #addPart(key: string, part: string | undefined, { offset }: Tag): void {
    if (part) this.#add(key, this.#decode(part, offset), offset);
  }

  #addMeta(tag: Tag): void {
    const attributes = attributesOf(tag);
    const content = attributes.get('content') ?? attributes.get('value');
    if (!content) return;
    const value = this.#decode(content, tag.offset);
    for (const naming of NAMING_ATTRIBUTES) {
      const written = attributes.get(naming);
      if (!written) continue;
      const names = decodeEntities(this.#decode(written, tag.offset)).trim().toLowerCase();
      const isList = (naming === 'property' || naming === 'itemprop') && /\s/.test(names);
      for (const name of isList ? names.split(/\s+/) : [names]) {
        const prefix = naming === 'itemprop' ? 'itemprop:' : name === 'title' ? 'meta:' : '';
        if (name) this.#add(prefix + name, value, tag.offset);
      }
    }
  }

  #addTag(tag: Tag): void {
    if (tag.name === 'meta') this.#addMeta(tag);
    else if (tag.name === 'title') this.#addPart('title', tag.text, tag);
    else if (tag.name === 'html') {
      const attributes = attributesOf(tag);
      this.#addPart('lang', attributes.get('lang') || attributes.get('xml:lang'), tag);
    } else if (tag.name === 'link') {
      const attributes = attributesOf(tag);
      const isCanonical = /(^|\s)canonical(\s|$)/i.test(attributes.get('rel') ?? '');
      if (isCanonical) this.#addPart('canonical', attributes.get('href'), tag);
    } else if (tag.name === '!--') {
      // Microsoft Office saves a document's properties in a conditional comment.
      for (const [, key = '', value] of tag.text.matchAll(OFFICE_PROPERTY)) {
        this.#addPart(key.toLowerCase(), value, tag);
      }
    }
  }

  #addJsonLd(scripts: Tag[]): void {
    const nodes = scripts.map(({ text, offset }) => {
      try {
        return nodesOf(this.#decode(text, offset));
      } catch {
        this.#unreadScripts.push({ text, offset });
        return [];
      }
    });
    const { node, properties } = mainProperties(nodes.flat());
    const script = scripts[nodes.findIndex((list) => node && list.includes(node))];
    for (const [key, value] of properties) this.#add(`ld:${key}`, value, script?.offset ?? 0);
  }

  #fields(): Fields {
    const authors = this.#raw['article:author'] ?? [];
    // Open Graph means this key for the address of a profile, but many pages put a name there.
    const names = [authors].flat().filter((author) => !/^(https?:)?\//.test(author));
    const fields = pickWithoutJunk(this.#raw, FIELDS);
    for (const field of ['title', 'description'] as const)
      fields[field] &&= plainText(fields[field], field === 'description');
    if (!fields.creator && names.length > 0) fields.creator = names;
    const tagKey = FIELDS.tags.find((key) => key in this.#raw) ?? '';
    if (KEYWORD_ITEMS.includes(tagKey) && Array.isArray(this.#raw[tagKey]))
      fields.tags = this.#raw[tagKey];
    else if (fields.tags) {
      const tags = fields.tags.flatMap((list) => list.split(/[,;，、]/)).map((tag) => tag.trim());
      fields.tags = [...new Set(tags)].filter(Boolean);
    }
    if (fields.language) fields.language = fields.language.replace('_', '-');
    const fault = fields.date ? undefined : dateFault(this.#raw, FIELDS.date);
    if (fault) this.#report(this.#offsets.get(fault.key) ?? 0, fault.message);
    return fields;
  }

  read(isWhole: boolean): MinerResult {
    const { tags, unclosed, reachedBody } = this.#scan;
    for (const tag of tags) this.#addTag(tag);
    this.#addJsonLd(tags.filter(({ name }) => name === 'script').slice(0, MOST_SCRIPTS));
    if (!isWhole && !reachedBody) {
      this.#report(Infinity, 'the head is too long to read to its end (limits.block)');
    } else if (unclosed && (!reachedBody || (isWhole && unclosed.name === 'title'))) {
      const name = unclosed.name === '!--' ? 'a comment' : `<${unclosed.name}>`;
      this.#report(unclosed.offset, `${name} is never closed`);
    }
    const fields = this.#fields();
    for (const { text, offset } of this.#unreadScripts) {
      if (mayHoldMore(text, fields)) this.#report(offset, 'the JSON-LD script is not valid JSON');
    }
    return { fields, raw: this.#raw, errors: this.#errors };
  }
}

export function readPage(file: MinedFile, limits: Limits): MinerResult {
  let length = Math.min(BODY_WINDOW, limits.block);
  let page = new Page(file.read(0, length));
  if (!page.reachedBody && file.size > length)
    page = new Page(file.read(0, (length = limits.block)));
  return page.read(length >= file.size);
}
