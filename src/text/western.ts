/** Whether bytes read as Windows-1252 make words that a Western language could have. */

export type Look = 'western' | 'other-latin' | 'other-script';

/** Western words have ASCII letters between their accents; Cyrillic, Greek and CJK ones have none. */
const OTHER_SCRIPT = [
  /([\xa1-\xff])(?!\1)[\xa1-\xff]{4}/,
  /(?:[\x81-\x83][\x40-\xfc]){3}/,
  // A whole word of accents, other than the Icelandic and French ones.
  /(?<![a-zA-Z\xc0-\xff])(?![þÞ][áóúæ]|[çÇ]à)([\xc0-\xff])(?!\1)[\xc0-\xff]+(?![a-zA-Z\xc0-\xff])/,
  // Signs that do not stand beside an accent or another sign in Western text.
  /(?<![a-zA-Z][\xa1-\xff]?)(?:[¢¤-¨¬¯±µ¶¸¹¼-¾][\xa1-\xff]|[\xc0-\xff][¢-¨¬¯±µ¶¸¹¼-¾])(?![a-z])/,
];

/** What the letters of Polish, Czech, Hungarian and Turkish become. */
const OTHER_LATIN = [
  /[a-zà-ÿ][£¥¯³¹¼¾¿][a-zà-ÿ]|[a-z]{3}[³¹¿]|(?<!\w)[£¯³¿][a-z]{2}(?!.*\?)|[\x81\x8d\x8f\x90\x9d]/,
  /ø[áíéì]|\x9cæ|[a-z]ì[a-z]|[aeiouy]è[nk]|[a-z]ù[a-z]/,
  /[a-zç]ý[a-z]*[çüý]|[çü][a-z]*[ýþð]|[a-z]{2}ý(?![a-zà-ÿ])|[a-z][eiu]þ|Ý[a-zþ]{2}/,
];

/** `latin1` has one character for each byte. */
export function lookOf(latin1: string): Look {
  if (OTHER_SCRIPT.some((sign) => sign.test(latin1))) return 'other-script';
  return OTHER_LATIN.some((sign) => sign.test(latin1)) ? 'other-latin' : 'western';
}
