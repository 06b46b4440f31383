/** Conditions on the record's own texts: its type, extension, host and path. */
import { nearest } from '../../text/nearest.js';
import { itemsOf, kindNamed, kindNames } from '../kinds.js';
import type { Kind } from '../kinds.js';
import { joined } from '../tree.js';
import type { Query, RecordKey, Subject } from '../tree.js';
import { reject } from './fault.js';
import { textMatch } from './text.js';
import type { Reading } from './tokens.js';

const MIME_TYPES = /^(?:application|audio|font|image|inode|message|model|text|video)$/i;

const key = (name: RecordKey): Subject => ({ kind: 'key', name });

const whole = (name: RecordKey, reading: Reading): Query =>
  textMatch(key(name), { ...reading, operator: '=' });

const equals = (name: RecordKey, text: string): Query => ({
  kind: 'equals',
  subject: key(name),
  text,
  prefix: false,
});

function mimeMatch(pattern: string): Query {
  if (/^\w+\/\*$/.test(pattern)) return equals('type', pattern.slice(0, -2));
  return pattern.includes('*')
    ? { kind: 'pattern', subject: key('mime'), pattern }
    : equals('mime', pattern);
}

function kindMatch({ mimes, extensions, except }: Kind): Query {
  const match = joined('or', [
    ...itemsOf(mimes).map(mimeMatch),
    ...itemsOf(extensions).map((extension) => equals('ext', extension)),
  ]);
  if (!except) return match;
  return joined('and', [match, { kind: 'not', part: kindMatch({ words: '', mimes: except }) }]);
}

function extensionMatch(reading: Reading): Query {
  const value = reading.value.replace(/^\*?\./, '');
  const endings = value.split('.');
  const isPattern = reading.isPattern && /[*?]/.test(value);
  const last = whole('ext', { ...reading, value: endings.at(-1) ?? '', isPattern });
  if (endings.length === 1) return last;
  return joined('and', [last, textMatch(key('name'), { ...reading, operator: ':' })]);
}

function typeMatch(name: RecordKey, reading: Reading): Query {
  const word = reading.value.toLowerCase().replace(/^\*?\./, '');
  if (MIME_TYPES.test(word)) return whole('type', { ...reading, value: word });
  if (word.includes('/')) return whole('mime', reading);
  const inMime = textMatch(key('mime'), reading);
  if (name === 'mime') return inMime;
  const kind = kindNamed(word);
  // A shorter word may well be an extension.
  const meant = !kind && !reading.prefix && /^[a-z]{6,}$/.test(word) && nearest(word, kindNames());
  if (meant && !word.includes(meant)) reject(`unknown type "${word}"; did you mean "${meant}"?`);
  return joined('or', [inMime, kind ? kindMatch(kind) : extensionMatch(reading)]);
}

/** `jpg,pdf`, `jpg|pdf` or `{jpg,pdf}`. */
function anyListed(reading: Reading, match: (item: Reading) => Query): Query {
  const items = reading.value.replace(/^[{(](.*)[})]$/, '$1').match(/[^,;|]+/g) ?? [reading.value];
  const parts = items.map((item, at) =>
    match({ ...reading, value: item.trim(), prefix: reading.prefix && at === items.length - 1 }),
  );
  return joined('or', parts);
}

/** `pathsOf` gives the absolute paths that a typed path may stand for. */
export function keyMatch(
  name: RecordKey,
  reading: Reading,
  pathsOf: (typed: string) => string[],
): Query {
  switch (name) {
    case 'type':
    case 'mime':
      return anyListed(reading, (item) => typeMatch(name, item));
    case 'ext':
      return anyListed(reading, extensionMatch);
    case 'host':
      return anyListed(reading, (item) => whole(name, item));
    case 'path': {
      const { operator, value, prefix, isPattern } = reading;
      const isPlain = !prefix && !isPattern;
      const isAnchored = operator === ':' ? /^(?:~|\.\.?)\//.test(value) : !value.startsWith('*');
      const paths = isAnchored ? pathsOf(value) : [];
      const parts = paths.map((path): Query => {
        if (operator === ':' && isPlain) return { kind: 'in', folder: path };
        const ending = prefix && value.endsWith('/') && path !== '/' ? '/' : '';
        const match = whole(name, { ...reading, value: path + ending });
        return isPlain ? joined('and', [{ kind: 'in', folder: path }, match]) : match;
      });
      if (operator === ':' || !isPlain || !isAnchored) parts.push(textMatch(key(name), reading));
      return joined('or', parts);
    }
  }
  return textMatch(key(name), reading);
}
