/** ExifTool's own view of what an edit changed. It shares no table with the scribes. */
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { extname, join } from 'node:path';
import { ExifTool } from 'exiftool-vendored';
import type { TagChange } from '../../src/index.js';

/** The names that formats give to each field, in lower case and without punctuation. */
const TAGS_OF_FIELD: Partial<Record<string, RegExp>> = {
  title: /^(?:xp)?title$|^(?:objectname|displayname)$/,
  description:
    /^(?:image)?description$|^(?:user|xp)?comments?$|^(?:captionabstract|subject|userdatades)$/,
  creator: /^(?:creator|artists?|(?:xp)?author|byline|initialcreator|userdataaut)$/,
  tags: /^(?:xp)?keywords?$|^(?:subject|tags|userdatakey)$/,
  date: /^(?:date|year|time|(?:subsec|offset|date)timeoriginal|(?:date|time)created|(?:content)?creat(?:e|ion)(?:date|time)|recordingtime)$/,
  rating: /^(?:fmps)?rating(?:percent)?$|^popularimeter$/,
  copyright: /^(?:copyright(?:notice)?|rights)$/,
  language: /^language(?:identifier)?$/,
  album: /^album$/,
  genre: /^genre$/,
  latitude: /^gps(?:latitude(?:ref)?|coordinates)$/,
  longitude: /^gps(?:longitude(?:ref)?|coordinates)$/,
};

/** What says where things lie in a file or how long they are, and holds no value of its own. */
const LAYOUT =
  /^(?:System|ExifTool|Composite|ZIP):|^(?!XMP).*(?:Offsets?|Start|Padding|Pointer|OffsetSchema)$|:(?:FileType\w*|MIMEType|ID3Size|CurrentIPTCDigest|WebP_Flags|HasExtendedXMP|MediaData(?:Size)?|(?:Unknown_)?(?:[Ff]ree|[Ss]kip|[Ww]ide))$/;

/** All that ExifTool says of plain text, such as a YAML sidecar. */
const TEXT_STATISTICS = /^File:(?:MIMEEncoding|ByteOrderMark|Newlines|LineCount|WordCount)$/;

/** ExifTool guesses these from what it has read before, so two dumps of one file differ in them. */
const GUESSED = /^Google:HDRPlusMakerNote_\d/;

const ARGUMENTS = [
  '-a',
  '-u',
  '-G1:4',
  '-n',
  '-e',
  '-api',
  'struct=0',
  '-api',
  'RequestTags=ImageDataHash',
];

/** Values by `GROUP:Tag`. */
type Dump = Map<string, string[]>;

/** `XMP-dc:Title-de` and `dc:title` both give `title`. */
const bareName = (tag: string): string =>
  tag
    .replace(/.*:/, '')
    .replace(/-[a-z]{2,3}(?:-[A-Z]{2})?$/, '')
    .toLowerCase()
    .replace(/[^a-z0-9]/g, '');

export class TagDumps {
  readonly #tool = new ExifTool({
    maxProcs: 1,
    maxTasksPerProcess: Infinity,
    taskTimeoutMillis: 300_000,
    spawnTimeoutMillis: 300_000,
    maxProcAgeMillis: 0,
    exiftoolPath: createRequire(import.meta.url)('exiftool-vendored.pl') as string,
  });
  readonly #scratch: string;

  constructor(scratch: string) {
    this.#scratch = scratch;
  }

  async #dump(name: string, content: Buffer | undefined): Promise<Dump> {
    const dump: Dump = new Map();
    if (!content) return dump;
    const file = join(this.#scratch, `dumped${extname(name.toWellFormed())}`);
    writeFileSync(file, content);
    const tags = await this.#tool.readRaw(file, { readArgs: ARGUMENTS, useMWG: false });
    for (const [key, value] of Object.entries(tags)) {
      const tag = key.replace(/:(?:Copy\d+)?:/, ':');
      if (!tag.includes(':') || [LAYOUT, TEXT_STATISTICS, GUESSED].some((kind) => kind.test(tag)))
        continue;
      dump.set(tag, [...(dump.get(tag) ?? []), ...[value].flat().map(String)].sort());
    }
    return dump;
  }

  /** The differences between two contents of a file that are neither in `fields` nor `listed`. */
  async unexplained(
    name: string,
    [old, fresh]: (Buffer | undefined)[],
    fields: string[],
    listed: TagChange[],
  ): Promise<string[]> {
    const [before, after] = [await this.#dump(name, old), await this.#dump(name, fresh)];
    const isExplained = (tag: string, was: string[]): boolean =>
      fields.some((field) => TAGS_OF_FIELD[field]?.test(bareName(tag))) ||
      listed.some(
        (one) => bareName(one.tag) === bareName(tag) || was.join() === one.old?.toString(),
      );
    return [...new Set([...before.keys(), ...after.keys()])].flatMap((tag) => {
      const [was = [], now = []] = [before.get(tag), after.get(tag)];
      if (was.join('\0') === now.join('\0') || isExplained(tag, was)) return [];
      return `${tag} was ${JSON.stringify(was).slice(0, 100)}, now ${JSON.stringify(now).slice(0, 100)}`;
    });
  }

  async close(): Promise<void> {
    await this.#tool.end();
  }
}
