/* eslint-disable no-control-regex -- Word marks its structure with control characters */

const [FIELD_START, FIELD_RESULT, FIELD_END] = ['\x13', '\x14', '\x15'];
const LONGEST_CODE = 1000;

/** A word with its reading above it is a field with no result: `EQ \o\ad(\s\up 9(reading),word)`. */
const RUBY = /^\s*EQ\s.*\\s\\up\s*\d+\(.*\)[,;](.*)\)\s*$/;

/** Optional hyphens and the anchors of comments and drawings may stand inside a word. */
const plain = (text: string): string =>
  text
    .replace(/[\x05\x08\x1f]/g, '')
    .replace(/\x07\x07|[\x0b-\x0e]/g, '\n')
    .replaceAll('\x07', '\t')
    .replaceAll('\x1e', '-')
    .replace(/[\0-\x06\x0f-\x1d]/g, ' ');

/** Turns Word's characters, which come in pieces, into text. Of a field only the result is shown. */
export class WordCharacters {
  /** For each open field, whether its code is still running. */
  #fields: boolean[] = [];
  #openCodes = 0;
  #code = '';

  shown(characters: string): string {
    let text = '';
    for (const token of characters.split(/([\r\x13-\x15])/)) {
      if (token === FIELD_START) {
        this.#fields.push(true);
        this.#openCodes++;
        this.#code = '';
      } else if (token === FIELD_RESULT || token === FIELD_END) {
        const wasCode = this.#fields.pop();
        if (wasCode) this.#openCodes--;
        if (token === FIELD_RESULT) this.#fields.push(false);
        else if (wasCode) text += RUBY.exec(this.#code)?.[1] ?? '';
      } else if (token === '\r') {
        // So a field that never ends hides no more than its paragraph.
        this.#fields = [];
        this.#openCodes = 0;
        text += token;
      } else if (this.#openCodes === 0) text += token;
      else this.#code = (this.#code + token).slice(0, LONGEST_CODE);
    }
    return plain(text);
  }
}
