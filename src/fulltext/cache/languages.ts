/** Guesses the language of a text from its commonest words. The names are those of Snowball's stemmers. */

/** Folded. A language with a script of its own needs no guess. */
const COMMON_WORDS: Readonly<Record<string, string>> = {
  english: 'the of and to in is that for it with was are this be on not have from by a as at an we',
  german: `der die das und ist nicht ein eine einen mit von zu den dem des im auf fur sich auch wir
    ich sie sind wird in es am an aus bei was`,
  french: `le la les des de du et est un une dans que qui pour pas sur au aux avec ce il nous sont
    en l d ont a on`,
  spanish: 'el la los las de del y que en un una es por con para no se su al como esta son a lo',
  italian: 'il la le di che e un una per non con del della sono gli nel si da i in a al l lo',
  portuguese: 'o a os as de do da dos das e que em um uma para com nao no na por se sao ao',
  dutch: 'de het een en van is dat niet op te met voor zijn ik aan er ook in die naar wij',
  swedish: 'och att det som en ett ar pa av for med till den inte har jag i de om vi',
  danish: 'og at det som en et er pa af for med til den ikke har jeg i de om vi blev efter',
  norwegian: 'og a det som en et er pa av for med til den ikke har jeg i de om vi ble etter',
  finnish: 'ja on ei etta se oli ovat mutta kun tai myos han joka kanssa tama ole',
  hungarian: 'a az es hogy nem egy is van meg volt csak ez mint vagy',
  romanian: 'si de la in cu un o este pe nu care din pentru sunt ca mai',
  turkish: 've bir bu icin ile da de cok olarak daha gibi degil olan var',
  czech: 'a se na je v ze to s z do pro jsou jako ale byl nebo',
  catalan: 'el la els les de i que en un una es per amb no del als aquest l d a',
};

/** These decide for a text of a few words. */
const LETTERS: readonly [RegExp, string[]][] = [
  [/[äöüß]/, ['german']],
  [/[éèêç]/, ['french']],
  [/[ñ¿áíó]/, ['spanish']],
  [/[ãõç]/, ['portuguese']],
  [/[åä]/, ['swedish']],
  [/[æø]/, ['danish', 'norwegian']],
];

/** The start of a text tells enough. */
const SAMPLE = 400;

let languagesByWord: Map<string, string[]> | undefined;

function languagesOf(word: string): string[] | undefined {
  if (!languagesByWord) {
    languagesByWord = new Map();
    for (const [language, words] of Object.entries(COMMON_WORDS)) {
      for (const common of words.split(/\s+/))
        languagesByWord.set(common, [...(languagesByWord.get(common) ?? []), language]);
    }
  }
  return languagesByWord.get(word);
}

export const isCommonWord = (word: string, language: string): boolean =>
  languagesOf(word)?.includes(language) ?? false;

/** Gives the likeliest, or several with blanks between them that are as likely, or none. */
export function guessLanguage(text: string, words: readonly { own: string }[]): string {
  const votes = new Map<string, number>();
  const vote = (languages: readonly string[], weight: number): void =>
    languages.forEach((language) => votes.set(language, (votes.get(language) ?? 0) + weight));
  // Each different word counts once, so that a table full of `a` or `i` decides nothing.
  for (const word of new Set(words.slice(0, SAMPLE).map(({ own }) => own)))
    vote(languagesOf(word) ?? [], word.length > 1 ? 1 : 0.5);
  const start = text.slice(0, 5 * SAMPLE);
  for (const [letters, languages] of LETTERS) if (letters.test(start)) vote(languages, 1);
  const most = Math.max(1, ...votes.values());
  return [...votes.keys()]
    .filter((language) => votes.get(language) === most)
    .sort()
    .join(' ');
}
