/** The other forms of a word: those among the words in use that have its Snowball stem. */
import { createRequire } from 'node:module';
import { fold } from '../../text/words.js';
import { isCommonWord } from '../cache/languages.js';

interface Stemmer {
  stem(word: string): string;
}

const SCRIPTS: Readonly<Record<string, RegExp>> = {
  russian: /^[\u0400-\u04ff]+$/,
  arabic: /^[\u0620-\u064a]+$/,
  armenian: /^[\u0561-\u0587]+$/,
  tamil: /^[\u0b80-\u0bff]+$/,
};

/** A stemmer knows endings by their accents, which folded words have lost. Each of these is tried. */
const ACCENTED: Readonly<Record<string, string>> = {
  french: 'é és ée ées èrent ière ières èrement',
  spanish: 'ación ución ía ías ían íamos ó ió é í á án ás ábamos',
  portuguese: 'ão ões ação ações ância ência ável ível ámos',
  italian: 'ità erà irà erò irò ò',
  catalan: 'ació ència',
  russian: 'ый ий ой ей ай яй уй айте яйте уйте ейте',
  finnish: 'ä ää ssä stä llä ltä nä tä iä jä ään än issä istä illä',
  swedish: 'lös',
  hungarian: 'ból ből ról ről tól től nál nél ért ök ák ék át ét',
  czech: 'ů ům ách ích ého ému ých ými í á é ý ě',
};

const LOCALES = `ca:catalan cs:czech da:danish de:german es:spanish eu:basque fi:finnish fr:french
  ga:irish hu:hungarian it:italian nb:norwegian nl:dutch nn:norwegian no:norwegian pt:portuguese
  ro:romanian sl:slovene sv:swedish tr:turkish`;

/** Shorter words and stems have too many chance relatives. */
const SHORTEST = 3;
const LONGEST_ENDING = 10;

/** English, and the language of the user's locale. */
export function usualLanguages({ LC_ALL, LC_MESSAGES, LANG } = process.env): string[] {
  const code = /^[a-z]{2}(?![a-z])/.exec([LC_ALL, LC_MESSAGES, LANG].find(Boolean) ?? '')?.[0];
  const own = code && new RegExp(`\\b${code}:(\\w+)`).exec(LOCALES)?.[1];
  return own ? ['english', own] : ['english'];
}

const stemmers = new Map<string, (word: string) => string[]>();

function stemmerFor(language: string): (word: string) => string[] {
  const require = createRequire(import.meta.url);
  const snowball = require('snowball-stemmers') as { newStemmer(language: string): Stemmer };
  const stemmer = snowball.newStemmer(language);
  const endings = (ACCENTED[language]?.split(' ') ?? []).map((end) => [fold(end), end] as const);
  return (word) => {
    const spellings = endings
      .filter(([folded]) => word.endsWith(folded))
      .map(([folded, accented]) => word.slice(0, -folded.length) + accented);
    const stems = [word, ...spellings].map((spelling) => fold(stemmer.stem(spelling)));
    return stems.filter((stem) => stem.length >= SHORTEST);
  };
}

function stemsOf(word: string, language: string): string[] {
  if (!stemmers.has(language)) stemmers.set(language, stemmerFor(language));
  return stemmers.get(language)?.(word) ?? [];
}

/** What all words with this stem start with. Stemmers change the end: `hoping` has `hope`, and `city` `citi`. */
function startOf(stem: string, word: string): string {
  let length = 0;
  while (length < stem.length && stem[length] === word[length]) length++;
  if (length === stem.length && /(?:[eiyl]|au)$/.test(stem)) length--;
  return word.slice(0, Math.max(length, SHORTEST));
}

/** The language that a word's script gives away. */
export const languageByScript = (word: string): string | undefined =>
  Object.keys(SCRIPTS).find((language) => SCRIPTS[language]?.test(word));

/** Each other form, with the languages in which it is one. */
export function formsOf(
  word: string,
  languages: readonly string[],
  wordsStarting: (start: string) => readonly string[],
): Map<string, string[]> {
  const forms = new Map<string, string[]>();
  const usable = languages.filter(
    (language) => (SCRIPTS[language] ?? /^[a-z]+$/).test(word) && !isCommonWord(word, language),
  );
  // `the` has no forms, whatever a French stemmer makes of it.
  if (word.length < SHORTEST || isCommonWord(word, languages[0] ?? '')) return forms;
  const known = new Map<string, readonly string[]>();
  for (const language of usable) {
    for (const stem of new Set(stemsOf(word, language))) {
      const start = startOf(stem, word);
      if (!known.has(start)) known.set(start, wordsStarting(start));
      for (const other of known.get(start) ?? []) {
        if (other === word || other.length > stem.length + LONGEST_ENDING) continue;
        if (!isCommonWord(other, language) && stemsOf(other, language).includes(stem))
          forms.set(other, [...(forms.get(other) ?? []), language]);
      }
    }
  }
  return forms;
}
