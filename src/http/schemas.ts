/** The answers, as the OpenAPI document describes them. Each is typed by the interface that it stands for. */
import { z } from '@hono/zod-openapi';
import type * as Answers from '../browse/answers.js';
import type { FileRecord } from '../model/record.js';
import type { ValueCount } from '../query/source.js';
import type { Explanation } from '../workspace/explain.js';
import type * as Messages from './messages.js';

const text = z.string();
const count = z.int().min(0);
const texts = z.array(text);
const span = z.tuple([count, count]).describe('Start and end, in UTF-16 code units.');
const box = z
  .tuple([z.number(), z.number(), z.number(), z.number()])
  .describe('West, south, east and north.');
const value = z.union([text, z.number(), texts]);
const changes = z.record(text, value.nullable());
const minerErrors = z.array(z.object({ miner: text, message: text }));
const cursor = text.optional().describe('Asks for the next page. Absent on the last.');
const place = { page: count.optional(), part: text.optional() };

export const fault: z.ZodType<Messages.Fault> = z
  .object({ code: text, message: text, span: span.optional() })
  .openapi('Fault');

export const record = z
  .object({
    id: count,
    host: text,
    path: text,
    pathBytes: text.optional().describe('In base64, only where the path is not UTF-8.'),
    size: count,
    mtime: text,
    indexed: text,
    mime: text,
    fields: z.record(text, value),
    sources: z.record(text, texts),
    raw: z.record(text, z.record(text, z.unknown())),
    errors: minerErrors,
  } satisfies Record<keyof FileRecord, z.ZodType>)
  .openapi('Record') as z.ZodType<FileRecord>;

const hit = z
  .object({
    record,
    score: z.number().optional(),
    snippet: text.optional(),
    marks: z.array(span).optional().describe('Where the matches are in the snippet.'),
    ...place,
  })
  .openapi('Hit');

export const page: z.ZodType<Answers.Page> = z
  .object({ total: count, hits: z.array(hit), cursor, notes: texts.optional() })
  .openapi('Page');

const condition = text.describe('The query that finds these files.');

export const facets: z.ZodType<Record<string, ValueCount[]>> = z
  .record(
    text,
    z.array(
      z.object({ value: z.union([text, z.number()]), count, condition: condition.optional() }),
    ),
  )
  .openapi('Facets');

const cluster = z.object({
  latitude: z.number(),
  longitude: z.number(),
  count,
  id: count,
  box,
  condition,
});

export const map: z.ZodType<Answers.MapAnswer> = z
  .object({ total: count, box: box.optional(), clusters: z.array(cluster) })
  .openapi('Map');

export const completions: z.ZodType<Answers.Completions> = z
  .object({
    start: count,
    end: count,
    items: z.array(
      z.object({ text, label: text, detail: text.optional(), count: count.optional() }),
    ),
  })
  .openapi('Completions');

export const duplicates: z.ZodType<Answers.DuplicatesPage> = z
  .object({
    groups: z.array(z.object({ size: count, sha256: text, records: z.array(record) })),
    cursor,
    notes: texts.optional(),
  })
  .openapi('Duplicates');

const candidate = z.object({
  miner: text,
  priority: z.number(),
  inherited: z.boolean(),
  value,
  used: z.boolean(),
});

export const explanation: z.ZodType<Explanation> = z
  .object({
    path: text,
    indexed: z.boolean(),
    reason: text.optional(),
    fields: z.record(text, z.object({ value, reason: text, candidates: z.array(candidate) })),
    text: z
      .object({ state: z.enum(['whole', 'partial', 'none', 'pending']), reasons: texts })
      .optional(),
    errors: minerErrors,
  })
  .openapi('Explanation');

export const textPage: z.ZodType<Messages.TextPage> = z
  .object({
    sections: z.array(z.object({ text, marks: z.array(span), ...place })),
    cursor,
    previous: text.optional().describe('The cursor of the page before.'),
  })
  .openapi('Text');

export const status: z.ZodType<Messages.ServerStatus> = z
  .object({
    version: text,
    readOnly: z.boolean(),
    remote: z.boolean(),
    roots: z.array(z.object({ path: text, online: z.boolean() })),
    records: count,
    failed: count,
    scanning: z.boolean(),
    text: z.object({ pending: count }).optional(),
    fields: z.record(text, text).describe('The fields that an edit may set, and their types.'),
    tiles: z.object({ url: text, attribution: text.optional() }).optional(),
  })
  .openapi('Status');

export const changeEvent: z.ZodType<Messages.ChangeEvent> = z.object({
  changed: z.array(count),
  removed: texts,
  more: z.boolean().describe('More may have changed than is listed.'),
});

const tagValue = z.union([text, texts]).nullable();
const alsoChanged = z.array(z.object({ tag: text, old: tagValue, new: tagValue })).optional();

const outcome = z
  .object({
    id: count.optional(),
    path: text,
    writes: z.array(z.object({ scribe: text, changes, paths: texts, alsoChanged })),
    old: changes.optional(),
    notes: texts,
    errors: z.array(fault),
  })
  .openapi('FileOutcome');

export const editAnswer: z.ZodType<Messages.EditAnswer> = z
  .object({
    edit: count.optional().describe('Its number in the history. Absent if nothing was written.'),
    total: count,
    changed: count,
    failed: count,
    scribes: z.record(text, count),
    files: z.array(outcome),
  })
  .openapi('EditAnswer');

export const editLine: z.ZodType<Messages.EditLine> = z
  .union([
    z.object({ progress: z.object({ done: count, total: count }), file: outcome }),
    z.object({ answer: editAnswer }),
    z.object({ fault }),
  ])
  .openapi('EditLine');

export const session: z.ZodType<Messages.Session> = z
  .object({ key: text, urlKey: text })
  .openapi('Session');
