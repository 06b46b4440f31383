/** The characters and names of XML 1.0. */
/* eslint-disable no-control-regex, no-misleading-character-class */

const NAME_START =
  'A-Z_a-z\\xc0-\\xd6\\xd8-\\xf6\\xf8-\\u02ff\\u0370-\\u037d\\u037f-\\u1fff\\u200c\\u200d' +
  '\\u2070-\\u218f\\u2c00-\\u2fef\\u3001-\\ud7ff\\uf900-\\ufdcf\\ufdf0-\\ufffd\\u{10000}-\\u{effff}';
const NAME = new RegExp(
  `^[${NAME_START}][${NAME_START}.0-9\\xb7\\u0300-\\u036f\\u203f\\u2040-]*$`,
  'u',
);

/** Parsers such as expat keep to the names of the fourth edition, so made-up names use only these. */
const BEYOND_SAFE_NAME = /[^\w.À-ÖØ-öø-ıĴ-ľŁ-ňŊ-žΑ-ΡΣ-ώЁЎ-яё-ќぁ-ゔァ-ヺ一-龥가-힣-]/gu;
const LONGEST_NAME = 200;

/** What XML cannot hold, not even as a character reference. */
const FORBIDDEN = /[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]/u;
const SPECIAL = /[\0-\x1f"&<>\x7f-\x9f\ud800-\udfff\ufffe\uffff]/;
const EVERY_SPECIAL = new RegExp(SPECIAL.source, 'gu');

export const ENTITIES = new Map(
  Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }),
);
const REFERENCES = new Map([...ENTITIES].map(([name, char]) => [char, `&${name};`]));

/** The item's attribute for a path that XML cannot hold: its bytes in base64. */
export const PATH_BYTES = 'pathBytes';

/** Whether `text` is a name with no namespace prefix. */
export const isName = (text: string): boolean => NAME.test(text);

export const fitsXml = (text: string): boolean => !FORBIDDEN.test(text);

/** The element name for any key. */
export function nameFor(key: string): string {
  const name = key.slice(0, LONGEST_NAME).replace(BEYOND_SAFE_NAME, '_');
  return /^[^\d.-]/.test(name) ? name : `_${name}`;
}

/** Text for an element or an attribute. Tabs and line ends are references, which parsers keep. */
export function escapeXml(text: string): string {
  if (!SPECIAL.test(text)) return text;
  return text.replace(
    EVERY_SPECIAL,
    (char) => REFERENCES.get(char) ?? (fitsXml(char) ? `&#${char.charCodeAt(0)};` : '\ufffd'),
  );
}
