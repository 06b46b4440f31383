/** What RTF's control words mean for its text. */
import type { TextSink } from '../../src/model/document-text.js';
import type { EncodingSource } from '../../src/text/legacy.js';
import { refuse } from '../lib/binary/bytes.js';
import { TextFlow } from '../lib/text-flow.js';
import { Fonts } from './fonts.js';
import { CHARACTERS } from './groups.js';
import { codePageOf } from './info.js';

const setOf = (words: string): ReadonlySet<string> => new Set(words.split(' '));

/** Groups that hold no text, or a second form of it. So do all after `\*` that are not named below. */
const SKIPPED = setOf(
  'colortbl stylesheet info pict nonshppict pntext pntxta pntxtb listtext listtable ' +
    'listoverridetable revtbl filetbl fldinst objdata shprslt sp nonesttables xe tc ' +
    'ftnsep ftnsepc ftncn aftnsep aftnsepc aftncn mmathPict',
);
const NOTES = setOf(
  'footnote annotation shptxt dptxbxtext header headerl headerr headerf footer footerl footerr footerf',
);
/** Optional groups that lead to text. */
const ENTERED = setOf('shpinst shp shpgrp do ud moMath moMathPara');
const PARAGRAPH_ENDS = setOf('par sect page column row nestrow');
const SEPARATORS = new Map(
  Object.entries({ cell: '\t', nestcell: '\t', qmspace: ' ', chftn: ' ' }),
);
/** Word nests few levels, but some writers never close a group. */
const DEEPEST = 100_000;
const MOST_BYTES = 2 ** 20;

/** What holds inside a group, and goes back to what it was at its end. */
interface Group {
  font?: number;
  /** The number of characters that follow each `\u`, for readers without Unicode. */
  standIns: number;
  isNote: boolean;
  isFontTable: boolean;
  isDeleted: boolean;
  /** `\upr` holds its text twice, and the second time in Unicode, inside `\ud`. */
  isRepeated: boolean;
}

export class RtfWriter {
  readonly #sink: TextSink;
  readonly #flow: TextFlow;
  readonly #fonts: Fonts;
  readonly #outer: Group[] = [];
  #group: Group = {
    standIns: 1,
    isNote: false,
    isFontTable: false,
    isDeleted: false,
    isRepeated: false,
  };
  /** A character may take two bytes, so they are collected until the font can change. */
  #bytes = '';
  #toSkip = 0;
  #isOptional = false;
  #isAtStart = false;

  constructor(sink: TextSink, header: string, context: EncodingSource) {
    this.#sink = sink;
    this.#flow = new TextFlow(sink);
    this.#fonts = new Fonts(codePageOf(header), context);
  }

  get #isShown(): boolean {
    const { isFontTable, isDeleted, isRepeated } = this.#group;
    return !isFontTable && !isDeleted && !isRepeated;
  }

  #flush(): void {
    if (this.#bytes) this.#flow.write(this.#fonts.decode(this.#bytes, this.#group.font));
    this.#bytes = '';
  }

  addBytes(bytes: string): void {
    if (this.#isShown) this.#bytes += bytes.slice(this.#toSkip);
    this.#toSkip = Math.max(0, this.#toSkip - bytes.length);
    if (this.#bytes.length > MOST_BYTES) this.#flush();
  }

  openGroup(): void {
    this.#flush();
    this.#toSkip = 0;
    this.#isAtStart = true;
    if (this.#outer.push(this.#group) > DEEPEST) refuse(`it is nested over ${DEEPEST} levels`);
    this.#group = { ...this.#group, isNote: false };
  }

  closeGroup(): void {
    this.#flush();
    this.#toSkip = 0;
    this.#isAtStart = this.#isOptional = false;
    if (this.#group.isNote) this.#flow.endNote();
    this.#group = this.#outer.pop() ?? this.#group;
  }

  /** Gives `skip` where the rest of the group is to be passed over. */
  control(word: string, number: number | undefined): 'skip' | undefined {
    const isOptional = this.#isOptional;
    // Further into a group, `\*` marks only the word after it.
    this.#isOptional = word === '*' && this.#isAtStart;
    this.#isAtStart = false;
    if (SKIPPED.has(word) || (isOptional && !NOTES.has(word) && !ENTERED.has(word))) return 'skip';
    if (this.#toSkip > 0 && CHARACTERS.has(word)) this.#toSkip--;
    else {
      this.#flush();
      if (this.#isShown) this.#writeCharacter(word, number);
      this.#changeState(word, number);
    }
    return undefined;
  }

  #writeCharacter(word: string, number: number | undefined): void {
    if (PARAGRAPH_ENDS.has(word)) return this.#flow.endParagraph();
    const character =
      word === 'u'
        ? String.fromCharCode(number ?? 0xfffd)
        : (CHARACTERS.get(word) ?? SEPARATORS.get(word));
    if (character) this.#flow.write(character);
  }

  #changeState(word: string, number: number | undefined): void {
    const group = this.#group;
    if (word === 'u') this.#toSkip = group.standIns;
    else if (word === 'uc') group.standIns = Math.max(0, number ?? 1);
    else if (word === 'f') group.font = number;
    else if (word === 'plain') [group.font, group.isDeleted] = [undefined, false];
    else if (word === 'deleted') group.isDeleted = number !== 0;
    else if (word === 'upr' || word === 'ud') group.isRepeated = word === 'upr';
    else if (word === 'fonttbl') group.isFontTable = true;
    else if (word === 'deff') this.#fonts.standard = number;
    else if (word === 'fcharset') this.#fonts.setCharacterSet(group.font, number);
    else if (word === 'cpg') this.#fonts.setCodePage(group.font, number);
    else if (NOTES.has(word) && !group.isNote) {
      group.isNote = true;
      this.#flow.startNote();
    }
  }

  end(): void {
    this.#flush();
    this.#flow.end();
    if (this.#outer.length > 0) this.#sink.problem('truncated or damaged: it ends inside a group');
  }
}
