/** The values of Excel's cells, which all its file formats store alike. */

/** The built-in number formats that show a date or a time. Those from 27 on are East Asian. */
const isBuiltInDate = (id: number): boolean =>
  (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || id === 45 || (id >= 50 && id <= 58);

const NOT_CODES = /"[^"]*"|[\\_*].|\[[^\]]*\]|general/gi;
const MILLISECONDS_A_DAY = 86_400_000;
/** Excel counts days from 1900, which it takes for a leap year, or from 1904. */
const DAYS_TO_1970 = { from1900: 25_569, from1904: 24_107 };
const DAYS_TO_10000 = 2_958_466;

/** Tells dates from other numbers by the style of their cell. */
export class CellFormats {
  countsFrom1904 = false;
  readonly #isDate = new Map<number, boolean>();
  readonly #formatOfStyle: number[] = [];

  addFormat(id: number, code: string): void {
    const isDuration = /\[(h+|m+|s+)\]/i.test(code);
    this.#isDate.set(id, !isDuration && /[dmyhs]/i.test(code.replace(NOT_CODES, '')));
  }

  /** Styles are numbered in the order in which they are added. */
  addStyle(format: number): void {
    this.#formatOfStyle.push(format);
  }

  /** A date as in ISO 8601, and any other number with the 15 digits that Excel shows. */
  textOf(value: number, style: number): string {
    const format = this.#formatOfStyle[style] ?? 0;
    const isDate = this.#isDate.get(format) ?? isBuiltInDate(format);
    if (isDate && value >= 0 && value < DAYS_TO_10000) return this.#dateOf(value);
    if (!Number.isFinite(value)) return '';
    return String(Number.isInteger(value) ? value : Number(value.toPrecision(15)));
  }

  #dateOf(value: number): string {
    const days = value - DAYS_TO_1970[this.countsFrom1904 ? 'from1904' : 'from1900'];
    const stamp = new Date(Math.round(days * MILLISECONDS_A_DAY) + 500).toISOString();
    const [date, time] = [stamp.slice(0, 10), stamp.slice(11, 19).replace(/:00$/, '')];
    return value < 1 ? time : time === '00:00' ? date : `${date} ${time}`;
  }
}

/** The binary formats pack most numbers into 30 bits: an integer or the top of a double, maybe times 100. */
export function packedNumber(bytes: Buffer, at: number): number {
  const packed = bytes.readInt32LE(at);
  const double = Buffer.allocUnsafe(8).fill(0);
  double.writeInt32LE(packed & ~3, 4);
  const value = packed & 2 ? packed >> 2 : double.readDoubleLE(0);
  return packed & 1 ? value / 100 : value;
}

/** A header or footer without its codes, of which some set the font and others stand for a value. */
export const headerText = (coded: string): string =>
  coded.replace(/&(?:("[^"]*"|\d+|K[\da-f+-]{6}|[BIUESXYOH])|(.))/gi, (_, font, code) =>
    font ? '' : code === '&' ? '&' : ' ',
  );
