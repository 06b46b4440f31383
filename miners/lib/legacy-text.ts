import { isUtf8 } from 'node:buffer';
import type { MinerContext } from '../../src/model/miner.js';
import { decodeLegacy } from '../../src/text/legacy.js';
import type { EncodingSource } from '../../src/text/legacy.js';

/** What the reader of a format needs of its miner's context. */
export type ReadingContext = Pick<MinerContext, 'limits' | 'encoding'>;

/** Decodes one value. `name` stands before the fault, if there is one. */
export type Decode = (bytes: Buffer, name: string) => string;

/** Reads the values of one file that name no encoding, or claim Latin-1 whatever they hold. */
export class LegacyText {
  readonly #source: EncodingSource;
  readonly #doubts: { text: string; message: string }[] = [];

  constructor(source: EncodingSource) {
    this.#source = source;
  }

  /** `values` are all those of one tag, which together tell their code page best. */
  decoderFor(values: () => readonly Buffer[]): Decode {
    let sample: Buffer | undefined;
    return (bytes, name) => {
      if (isUtf8(bytes)) return bytes.toString();
      if (!sample) {
        const lines = values().flatMap((value) => (isUtf8(value) ? [] : value.toString('latin1')));
        sample = Buffer.from([...new Set(lines)].join('\n').replace(/\0+/g, '\n'), 'latin1');
      }
      const { text, fault } = decodeLegacy(bytes, this.#source, sample);
      if (fault) this.#doubts.push({ text, message: `${name} ${fault}` });
      return text;
    };
  }

  /** The faults of the values that became fields. Any other cost nothing. */
  faultsIn(fields: Readonly<Record<string, unknown>>): string[] {
    if (this.#doubts.length === 0) return [];
    const texts = Object.values(fields)
      .flat()
      .filter((item) => typeof item === 'string' && /\P{ASCII}/u.test(item)) as string[];
    return this.#doubts
      .filter(({ text }) => texts.some((item) => text.includes(item)))
      .map(({ message }) => message);
  }
}
