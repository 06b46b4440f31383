/** What a config may hold. config/config.schema.json is generated from this. */
import * as z from 'zod';
import { FIELD_NAME, FIRST_FIELDS, RESERVED_NAMES, typeOf } from '../model/fields.js';
import { isCodePage } from '../text/code-pages.js';
import { WATCHERS } from './config.js';
import {
  BUILT_IN_MINERS,
  BUILT_IN_SCRIBES,
  BUILT_IN_STORES,
  SCRIBE_NAMES,
} from './registry/built-ins.js';

const UNITS: Partial<Record<string, number>> = { k: 2 ** 10, m: 2 ** 20, g: 2 ** 30 };

const text = z
  .union([z.string().min(1, 'must not be empty'), z.number()], 'must be text')
  .transform(String);

/** A list, of which a single item may stand alone. */
const texts = z.union([z.array(text), text.transform((item) => [item])], 'must be a list of texts');

const number = z
  .union([z.number(), z.string().regex(/^-?\d*\.?\d+$/, 'must be a number')], 'must be a number')
  .transform(Number);

/** Node's timers end at 24 days. */
const seconds = number.pipe(
  z.number().positive('must be more than 0 seconds').max(2e6, 'must be at most 2000000 seconds'),
);

function bytes(least: number, example: string): z.ZodType<number> {
  const message = `must be a size such as ${example}, of at least ${least} bytes`;
  return z
    .union([z.number(), z.string().regex(/^\d+(\.\d+)? ?([kKmMgG]i?)?[bB]?$/, message)], message)
    .transform((size) =>
      Math.round(
        parseFloat(String(size)) *
          (UNITS[/[kmg]/.exec(String(size).toLowerCase())?.[0] ?? ''] ?? 1),
      ),
    )
    .pipe(z.number().min(least, message));
}

function fieldFault(name: string, type: string): string | undefined {
  const common = typeOf(name, FIRST_FIELDS);
  if (common && common !== type) return `is a common field, whose type is ${common}`;
  if (RESERVED_NAMES.includes(name) || name in Object.prototype)
    return 'is reserved; choose another name';
  return FIELD_NAME.test(name)
    ? undefined
    : 'must start with a letter, and hold only letters, digits, _ and -';
}

const fieldType = z
  .string()
  .toLowerCase()
  .pipe(z.enum(['text', 'multi', 'number', 'date'], 'must be text, multi, number or date'));

const field = z.union(
  [
    fieldType,
    z.strictObject({ type: fieldType, from: texts.optional().describe('Raw keys, best first.') }),
  ],
  'must be text, multi, number or date, or a map such as { type: text, from: [exif::Make] }',
);

const fields = z
  .record(z.string(), field, 'must be a map, such as { client: text }')
  .superRefine((declared, context) => {
    for (const [name, given] of Object.entries(declared)) {
      const type = typeof given === 'string' ? given : given.type;
      const message = fieldFault(name.normalize().toLowerCase(), type);
      if (message) context.addIssue({ code: 'custom', path: [name], message });
    }
  });

const priority = number.optional();

/** A built-in is switched on or off, or given options. */
const switchable = (
  options: z.ZodRawShape = {},
): z.ZodType<boolean | Record<string, unknown> | undefined> =>
  z
    .union(
      [z.boolean(), z.strictObject({ priority, ...options })],
      'must be true, false or a map of options',
    )
    .optional();

const thirdParty = (kind: string): z.ZodType<false | Record<string, unknown>> =>
  z.looseObject(
    { module: z.string(`is needed for a ${kind} that is not built in`), priority },
    `is not a built-in ${kind}, so it needs a module`,
  );

const miners = z
  .object(
    Object.fromEntries(
      [...BUILT_IN_MINERS].map(([name, { options }]) => [name, switchable(options?.(z, number))]),
    ),
    'must be a map, such as { hash: true }',
  )
  .catchall(thirdParty('miner'));

/** Several scribes may share a name, and so its options. */
const scribeOptions = (name: string): z.ZodRawShape =>
  Object.fromEntries(
    BUILT_IN_SCRIBES.filter((scribe) => scribe.name === name).flatMap(({ options }) =>
      Object.entries(options?.(z, number) ?? {}),
    ),
  );

const scribes = z
  .object(
    Object.fromEntries(SCRIBE_NAMES.map((name) => [name, switchable(scribeOptions(name))])),
    'must be a map, such as { embedded: false }',
  )
  .catchall(thirdParty('scribe'));

async function loadStoreSchema(): Promise<z.ZodType<Record<string, unknown>>> {
  const builtIn = await Promise.all(
    [...BUILT_IN_STORES].map(async ([name, { options }]) =>
      (await options()).extend({ type: z.literal(name) }),
    ),
  );
  const foreign = z.looseObject({
    type: z.undefined().optional(),
    module: z.string('is needed for a store without a type'),
  });
  const names = [...BUILT_IN_STORES.keys()].join(', ').replace(/, (?=\w+$)/, ' or ');
  return z.discriminatedUnion(
    'type',
    [foreign, ...builtIn],
    `must be ${names}; or leave it out and give a module`,
  );
}

const limits = z.strictObject(
  {
    timeout: seconds,
    memory: bytes(2 ** 25, '512MB'),
    block: bytes(2 ** 10, '16MB'),
    value: bytes(16, '64KB'),
    depth: number.pipe(z.int().min(1).max(1000)),
  },
  'must be a map, such as { timeout: 30 }',
);

const count = number.pipe(z.int('must be a whole number').min(1, 'must be at least 1'));

const textLimits = z.strictObject(
  {
    length: bytes(1, '4GB'),
    pages: count,
    members: count,
    depth: number.pipe(z.int().min(0).max(100)),
    unpacked: bytes(1, '8GB'),
    timeout: seconds,
  },
  'must be a map, such as { pages: 1000 }',
);

/** Those that have a Snowball stemmer. */
const LANGUAGES = `arabic armenian basque catalan czech danish dutch english finnish french german
  hungarian irish italian norwegian portuguese romanian russian slovene spanish swedish tamil
  turkish`.split(/\s+/);

const languages = texts
  .transform((names) => names.map((name) => name.toLowerCase()))
  .pipe(z.array(z.enum(LANGUAGES, `must be one of ${LANGUAGES.join(', ')}`)));

const ocrLanguages = texts
  .transform((names) => names.flatMap((name) => name.split('+')))
  .pipe(z.array(z.string().regex(/^\w[\w/-]*$/, "must be tesseract's name, such as eng or deu")));

const ocr = z.union(
  [
    z.boolean(),
    z.strictObject({
      languages: ocrLanguages.nullish().describe("By tesseract's names. The default is eng."),
      images: z
        .union([z.boolean(), texts], 'must be true, false or a list of folders and patterns')
        .nullish()
        .describe('Whether pictures are read too, or in which folders or patterns.'),
      timeout: seconds.nullish().describe('Seconds for one page.'),
    }),
  ],
  'must be true, false or a map, such as { languages: [eng, deu] }',
);

const documentText = z.union(
  [
    z.boolean(),
    z.strictObject({
      include: texts.nullish().describe('Only the text in these folders or patterns.'),
      exclude: texts.nullish().describe('No text in these folders or patterns.'),
      types: texts.nullish().describe('Only the text of these types, each as after type:.'),
      excludeTypes: texts.nullish().describe('No text of these types.'),
      languages: languages.nullish().describe('In which a search finds other forms of a word.'),
      secrets: z
        .boolean('must be true or false')
        .nullish()
        .describe('Also index files that hold keys or passwords.'),
      limits: textLimits.partial().nullish().describe('What the text of one file may cost.'),
      ocr: ocr.nullish().describe('Read scans with tesseract.'),
    }),
  ],
  'must be true, false or a map, such as { exclude: [~/Mail] }',
);

const watch = z.strictObject(
  {
    watcher: z.enum(WATCHERS, `must be one of ${WATCHERS.join(', ')}`),
    ...{ poll: seconds, reconcile: seconds, quiet: seconds, flush: seconds },
  },
  'must be a map, such as { watcher: poll }',
);

const PORT_RANGE = 'must be a whole number from 0 to 65535';

const serve = z.strictObject({
  daemon: z.boolean('must be true or false').describe('With false, the daemon does not serve.'),
  port: number.pipe(z.int(PORT_RANGE).min(0, PORT_RANGE).max(65_535, PORT_RANGE)),
  host: text,
  readOnly: z.boolean('must be true or false'),
  url: z
    .string('must be text')
    .regex(/^https?:\/\/[^\s?#@]+$/, 'must be a URL such as https://example.org/files/')
    .refine((url) => URL.canParse(url), 'must be a URL such as https://example.org/files/'),
  tokenFile: text,
  thumbnailCache: bytes(0, '1GB'),
  tiles: z.strictObject(
    {
      url: z
        .string('is needed')
        .regex(
          /^https?:\/\/(\{s\}\.)?[\w.-]+(:\d+)?\/\S+$/,
          'must be a URL such as https://tiles.example.org/{z}/{x}/{y}.png',
        ),
      attribution: text.optional(),
    },
    'must be a map with a url',
  ),
});

/** A key with nothing after it, as when all its items are commented out, counts as absent. */
const withoutStores = z.strictObject(
  {
    $schema: z.string().optional(),
    roots: texts.nullish().describe('The folders to index.'),
    exclude: texts.nullish().describe('Patterns in gitignore syntax, relative to each root.'),
    host: text.nullish().describe("This machine's name in records."),
    encoding: text
      .refine(isCodePage, 'must be a code page such as windows-1251, gbk or shift_jis')
      .nullish()
      .describe('The code page of text that declares none, or declares Latin-1 wrongly.'),
    fields: fields.nullish().describe('Further fields, each with its type.'),
    limits: limits.partial().nullish().describe('What one file may cost.'),
    miners: miners.nullish().describe('Switches and options of miners, and third-party miners.'),
    scribes: scribes
      .nullish()
      .describe('Switches and priorities of scribes, and third-party scribes.'),
    text: documentText.nullish().describe('Which files have their text indexed; false for none.'),
    watch: watch.partial().nullish().describe("The daemon's settings. Times are seconds."),
    serve: z
      .union([z.boolean(), serve.partial()], 'must be true, false or a map such as { port: 8080 }')
      .nullish()
      .describe('Makes the daemon serve the web page, and sets up the serve command.'),
  },
  'must be a map of keys such as roots and stores',
);

export type ConfigData = z.infer<typeof withoutStores> & {
  stores?: Record<string, unknown>[] | null;
};

let schema: Promise<z.ZodType<ConfigData>> | undefined;

/** Each store brings the schema of its own options. */
export const loadConfigSchema = (): Promise<z.ZodType<ConfigData>> =>
  (schema ??= loadStoreSchema().then((store) =>
    withoutStores.extend({
      stores: z.array(store, 'must be a list').nullish().describe('Where records are copied to.'),
    }),
  ));
