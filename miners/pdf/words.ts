/** Mends what typesetting did to the words of a page. */

/** PDFium puts U+FFFE for a hyphen that ends a line, and leaves out the line break. */
const LINE_END_HYPHEN = /\ufffe\s*/g;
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

/** Longer than any word, and short enough to keep the work on a page linear. */
const REACH = 40;

/** Whether the hyphen belongs to the word, as in `Baden-Württemberg` and `COVID-19`. */
function isCompound(text: string, at: number, end: number, compounds: () => Set<string>): boolean {
  const before = /\p{L}*$/u.exec(text.slice(Math.max(0, at - REACH), at))?.[0] ?? '';
  const after = /^\p{L}*/u.exec(text.slice(end, end + REACH))?.[0] ?? '';
  if (!before || !after) return true;
  if (/\p{Ll}$/u.test(before) && /^\p{Lu}/u.test(after)) return true;
  return text.includes(`-${after}`) && compounds().has(`${before}-${after}`.toLowerCase());
}

function joinHyphenated(text: string): string {
  let found: Set<string> | undefined;
  const compounds = (): Set<string> =>
    (found ??= new Set(text.toLowerCase().match(/(?<!\p{L})\p{L}+-\p{L}+/gu)));
  return text.replace(LINE_END_HYPHEN, (hyphen, at: number) =>
    isCompound(text, at, at + hyphen.length, compounds) ? '-' : '',
  );
}

function withAccent(whole: string, accent: string, letter: string): string {
  // An acute accent also serves as an apostrophe, as in `it´s`.
  if ('´`'.includes(accent) && !/[aeiouı]/i.test(letter)) return whole;
  const joined = `${letter === 'ı' ? 'i' : letter}${COMBINING[accent]}`.normalize('NFC');
  return joined.length === 1 ? joined : whole;
}

export function mendWords(text: string): string {
  const plain = text
    .replace(/\r\n?/g, '\n')
    .replace(LIGATURES_AND_ARABIC_FORMS, (forms) => forms.normalize('NFKC'))
    .replace(LOOSE_ACCENT, withAccent)
    .replaceAll('\u00ad', '');
  // eslint-disable-next-line no-control-regex -- glyphs with no known letter come as their codes
  return joinHyphenated(plain).replace(/[\0-\x08\v-\x1f]/g, ' ');
}
