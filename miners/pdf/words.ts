/** Mends what typesetting did to the words of a page. Hyphenation is left to the sink, as for all formats. */

const LIGATURES_AND_ARABIC_FORMS = /[\ufb00-\ufdff\ufe70-\ufefc]+/g;

/** TeX's older fonts have no accented letters, so an accent is drawn by itself, before its letter. */
const LOOSE_ACCENT = /([¨´¸ˆˇ˘˙˚˜˝]|(?<=\p{L})`) ?([A-Za-zı])/gu;
const COMBINING: Readonly<Record<string, string>> = {
  '`': '\u0300',
  '´': '\u0301',
  ˆ: '\u0302',
  '˜': '\u0303',
  '˘': '\u0306',
  '˙': '\u0307',
  '¨': '\u0308',
  '˚': '\u030a',
  '˝': '\u030b',
  ˇ: '\u030c',
  '¸': '\u0327',
};

/* eslint-disable no-control-regex -- a glyph whose letters are not known comes as its code */
const UNKNOWN_GLYPHS = /[\0-\x08\v-\x1f]/g;
/** TeX's bitmap fonts name no letters. Its two encodings have their ligatures at these codes. */
const TEX_LIGATURE = /[\x0b-\x0f\x1b-\x1f](?=[a-z])|(?<=[a-z])[\x0b\x1b]/g;
/* eslint-enable no-control-regex */
const TEX_LIGATURES = ['ff', 'fi', 'fl', 'ffi', 'ffl'];

function withAccent(whole: string, accent: string, letter: string): string {
  // An acute accent also serves as an apostrophe, as in `it´s`.
  if ('´`'.includes(accent) && !/[aeiouı]/i.test(letter)) return whole;
  const joined = `${letter === 'ı' ? 'i' : letter}${COMBINING[accent]}`.normalize('NFC');
  return joined.length === 1 ? joined : whole;
}

export function mendWords(text: string): string {
  return text
    .replaceAll('\r\n', '\n')
    .replace(TEX_LIGATURE, (code) => TEX_LIGATURES[(code.charCodeAt(0) % 16) - 11] ?? code)
    .replace(UNKNOWN_GLYPHS, ' ')
    .replace(LIGATURES_AND_ARABIC_FORMS, (forms) => forms.normalize('NFKC'))
    .replace(LOOSE_ACCENT, withAccent);
}
