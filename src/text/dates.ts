import { MetamineError } from '../model/errors.js';

/** Each month in English, German, French, Spanish, Italian, Portuguese and Dutch. */
const MONTHS = [
  'january januari janvier enero gennaio janeiro jänner',
  'february februari février febrero febbraio fevereiro',
  'march märz mars marzo março maart',
  'april avril abril aprile',
  'may mai mayo maggio maio mei',
  'june juni juin junio giugno junho',
  'july juli juillet julio luglio julho',
  'august août agosto augustus',
  'september septembre septiembre settembre setembro',
  'october oktober octobre octubre ottobre outubro',
  'november novembre noviembre novembro',
  'december dezember décembre diciembre dicembre dezembro',
].map((names) => names.split(' '));

/** Zone names with one meaning: those of RFC 2822, and the central European pair. */
const ZONES = new Map(
  Object.entries({
    ...{ z: 'Z', ut: 'Z', utc: 'Z', gmt: 'Z', cet: '+01:00', cest: '+02:00' },
    ...{ est: '-05:00', edt: '-04:00', cst: '-06:00', cdt: '-05:00' },
    ...{ mst: '-07:00', mdt: '-06:00', pst: '-08:00', pdt: '-07:00' },
  }),
);

const ZONE = String.raw`(?:\s*(?:gmt|utc)?(?<sign>[+-])(?<zh>\d\d?)[:']?(?<zm>\d\d)?'?|\s*(?<zone>[a-z]{1,4})(?:00'?00'?)?)?`;
const CLOCK = String.raw`(?<h>\d\d?)[:.](?<min>\d\d)(?:[:.](?<s>\d\d?)(?:[.,](?<part>\d+))?)?(?:\s*(?<half>[ap])\.?m\b\.?)?`;
const TIME = String.raw`(?:(?:t|,?\s+(?:at\s+|-\s+)?)${CLOCK}${ZONE})?(?:\s*\(.*\))?`;
const WEEKDAY = String.raw`(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+)?`;
const NAME = String.raw`(?<name>[a-zà-ü]{3,10})\.?`;
const DAY = String.raw`(?<d>\d\d?)(?:st|nd|rd|th|er|\.)?`;

const SPELLINGS = [
  String.raw`(?<y>\d{4})(?:[-:/.] ?(?<m>\d\d?)(?:[-:/.] ?(?<d>\d\d?)(?:${TIME}|z|\.|[+-](?:0\d|1[0-4]):\d\d))?)?`,
  String.raw`(?:d:)?(?<y>\d{4})(?<m>\d\d)(?<d>\d\d)(?:[t _]?(?<h>\d\d):?(?<min>\d\d)(?::?(?<s>\d\d))?${ZONE})?`,
  String.raw`(?<y>\d{4})-(?<m>\d\d)-(?<d>\d\d)t(?<h>\d\d)${ZONE}`,
  String.raw`(?:d:)?(?<y>\d{4})(?<m>\d\d)(?<d>\d\d)t?(?<h>\d\d)${ZONE}`,
  String.raw`d:(?<y>\d{4})(?<m>\d\d)?`,
  String.raw`${WEEKDAY}(?:(?:the )?${DAY}[\s/-]*(?:of |de )?)?${NAME},?[\s/-]+(?:de )?(?<y>\d{4})${TIME}`,
  String.raw`${WEEKDAY}${NAME}[\s-]+${DAY}(?:,\s*|[\s-]+)(?<y>\d{4})${TIME}`,
  String.raw`${WEEKDAY}${NAME}\s+${DAY}\s+${CLOCK}${ZONE}\s+(?<y>\d{4})`,
  String.raw`(?<y>\d{4})[\s-]${NAME}[\s-]${DAY}${TIME}`,
  String.raw`(?<y>\d{4})年\s*(?<m>\d\d?)月(?:\s*(?<d>\d\d?)日${TIME})?`,
  String.raw`${WEEKDAY}(?<a>\d\d?)(?<mark>[-/.]) ?(?<b>\d\d?)\k<mark> ?(?<y>\d{4})${TIME}`,
  String.raw`(?<m>\d\d?)[/-](?<y>\d{4})`,
].map((source) => new RegExp(`^${source}$`));

const SHORT_YEAR = /^\d\d?([-/.])\w{1,9}\1\d\d\b/;

type Parts = Partial<Record<string, string>>;

const two = (value: number | string): string => String(value).padStart(2, '0');

function refuse(text: string, why: string): never {
  throw new MetamineError('BAD_INPUT', `"${text.slice(0, 80)}" ${why}; write it as YYYY-MM-DD`);
}

/** NaN unless exactly one month has a name that starts so. */
export function monthNamed(start: string): number {
  const fits = (names: string[]): boolean => names.some((name) => name.startsWith(start));
  const first = MONTHS.findIndex(fits);
  return first >= 0 && first === MONTHS.findLastIndex(fits) ? first + 1 : NaN;
}

function monthAndDay(parts: Parts, text: string): (number | undefined)[] {
  const { a, b, m, d, name, mark } = parts;
  if (a && b) {
    // With dots the day always comes first; with slashes or dashes that depends on the country.
    if (mark === '.' || +a > 12 || +a === +b) return [+b, +a];
    if (+b > 12) return [+a, +b];
    refuse(text, 'is ambiguous: either number could be the month');
  }
  const month = name ? monthNamed(name) : m && +m;
  return [month === '' ? undefined : month, d ? +d : undefined];
}

function offsetOf({ sign, zh = '0', zm = '00', zone }: Parts): string {
  if (sign) return +zh <= 14 && +zm < 60 ? `${sign}${two(zh)}:${zm}` : '';
  return ZONES.get(zone ?? '') ?? '';
}

function timeOf(parts: Parts, text: string): string {
  const { h, min = '00', s, part, half } = parts;
  if (!h) return '';
  const hour = half && +h <= 12 ? (+h % 12) + (half === 'p' ? 12 : 0) : +h;
  if (hour > 23 || +min > 59 || Number(s) > 60) refuse(text, 'has a time that does not exist');
  const seconds = s ? `:${two(s)}${part ? `.${part.slice(0, 9)}` : ''}` : '';
  return `T${two(hour)}:${min}${seconds}${offsetOf(parts)}`;
}

/** `plain` is `text` in lower case, with plain spaces and dashes. */
function exactDate(plain: string, text: string): string | undefined {
  let parts: Parts | undefined;
  if (plain.length <= 100) SPELLINGS.some((spelling) => (parts = spelling.exec(plain)?.groups));
  if (!parts?.y)
    refuse(text, SHORT_YEAR.test(plain) ? 'has a year of two digits' : 'is not a date');
  const year = parts.y;
  // .NET and several cameras write year 0 or 1 for "unknown".
  if (+year <= 1) return undefined;
  const [month, day] = monthAndDay(parts, text);
  // IPTC and ID3 write 00 for an unknown month or day.
  if (month === undefined || month === 0) return year;
  if (!(month <= 12)) refuse(text, 'has a month that does not exist');
  if (!day) return `${year}-${two(month)}`;
  const daysInMonth = new Date(Date.UTC(2000 + (+year % 400), month, 0)).getUTCDate();
  if (day > daysInMonth) refuse(text, 'has a day that does not exist');
  return `${year}-${two(month)}-${two(day)}${timeOf(parts, text)}`;
}

const CIRCA = /^(?:(?:circa|ca|c|approx|about|around|um|vers)\.? ?|~ ?)(?=\d)|(?<=[\ds]) ?[~?%]$/;
const DECADE = /^(?:the )?([1-9]\d\d)(?:0['’]?s|0er|x)$/;
const CENTURY = /^([1-9]\d)xx$/;
const YEARS = /^([1-9]\d{3}) ?(?:[-/]|--|\.\.|to) ?([1-9]\d{3})$/;
const ISO_DAYS = /^(\d{4}(?:-\d\d){0,2}) ?(?:\/| to ) ?(\d{4}(?:-\d\d){0,2})$/;

/** A decade or a span. The spellings of EDTF, as `195X` and `1914/1918`, are read too. */
function span(plain: string, text: string): string | undefined {
  const decade = DECADE.exec(plain)?.[1];
  if (decade) return `${decade}0s`;
  const century = CENTURY.exec(plain)?.[1];
  if (century) return `${century}00-${century}99`;
  const ends = YEARS.exec(plain) ?? ISO_DAYS.exec(plain);
  const [first, last] = [ends?.[1], ends?.[2]].map((end) => end && exactDate(end, text));
  if (!first || !last) return undefined;
  if (first.slice(0, last.length) > last) refuse(text, 'ends before it begins');
  if (first === last) return first;
  return `${first}${first.length === 4 && last.length === 4 ? '-' : '/'}${last}`;
}

/**
 * Turns a date as people and formats spell it into ISO 8601, at the precision given and with an
 * offset only if it has one. A zero date gives undefined; an ambiguous or impossible one throws.
 * A vague date becomes `c. 1952`, `1950s`, `1914-1918` or `1914-07-28/1918-11-11`.
 */
export function parseDate(text: string): string | undefined {
  const plain = text
    .normalize('NFKC')
    .trim()
    .toLowerCase()
    .replace(/\s+/g, ' ')
    .replace(/[‐-―−]/g, '-');
  if (/^(d:)?[0 :./tz+-]*$/.test(plain)) return undefined;
  const bare = plain.replace(CIRCA, '');
  const date = span(bare, text) ?? exactDate(bare, text);
  return date && bare !== plain ? `c. ${date}` : date;
}

/** Whether a date from `parseDate` is approximate or a span, which the date tags of formats cannot hold. */
export const isVagueDate = (date: string): boolean => /^c\. |s$|\/|^\d{4}-\d{4}$/.test(date);
