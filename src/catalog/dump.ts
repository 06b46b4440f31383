/** The kept values of the index or of a PostgreSQL database, as JSON and back. */
import * as z from 'zod';
import type { Config } from '../config/config.js';
import { pathFromBytes } from '../fs/paths.js';
import { messageOf, MetamineError } from '../model/errors.js';
import type { FieldValue } from '../model/fields.js';
import { pathKeys } from '../model/record.js';
import type { Backend, Edit } from './backend.js';
import { placeOf, typedValue } from './names.js';

const FORMAT = 1;

const fileSchema = z.strictObject({
  id: z.int().positive().optional(),
  host: z.string().optional(),
  path: z.string().startsWith('/', 'must be absolute'),
  pathBytes: z.base64().optional(),
  fields: z.record(z.string(), z.union([z.string(), z.number(), z.array(z.string())])),
});
const dumpSchema = z.strictObject({ format: z.literal(FORMAT), files: z.array(fileSchema) });

/** Closes the backend. `ownHost` is left out where it is named. */
export async function* dumpKeptValues(backend: Backend, ownHost?: string): AsyncGenerator<string> {
  try {
    const opening = `{"format":${FORMAT},"files":[`;
    let isFirst = true;
    for await (const { id, host, path, fields } of backend.saved()) {
      const place = { ...pathKeys(path), path: path.toWellFormed() };
      const file = { id, host: host === ownHost ? undefined : host, ...place, fields };
      yield `${isFirst ? opening : ','}\n${JSON.stringify(file)}`;
      isFirst = false;
    }
    yield `${isFirst ? opening : ''}\n]}\n`;
  } finally {
    await backend.close();
  }
}

/** A field that this config does not declare keeps its type, and its name even if that is an alias. */
function changeOf(key: string, value: FieldValue, config: Config): ReturnType<typeof typedValue> {
  const dumped = Array.isArray(value) ? 'multi' : typeof value === 'number' ? 'number' : 'text';
  return typedValue(key, value, { ...config, fields: { [key]: dumped, ...config.fields } });
}

function editOf(file: z.infer<typeof fileSchema>, config: Config): Edit {
  const path = file.pathBytes ? pathFromBytes(Buffer.from(file.pathBytes, 'base64')) : file.path;
  const changes = new Map(
    Object.entries(file.fields).map(([key, value]) => changeOf(key, value, config)),
  );
  return { ...placeOf(path, { host: file.host }, config), id: file.id, kind: 'replace', changes };
}

function refuse(problem: string): never {
  throw new MetamineError('BAD_INPUT', `nothing was restored: ${problem}`);
}

function filesOf(json: string): z.infer<typeof fileSchema>[] {
  let document: unknown;
  try {
    document = JSON.parse(json);
  } catch (error) {
    refuse(`the dump is not JSON: ${messageOf(error)}`);
  }
  const { data, error } = dumpSchema.safeParse(document);
  const [issue] = error?.issues ?? [];
  return data?.files ?? refuse(`${issue?.path.join('.') || 'the dump'}: ${issue?.message}`);
}

export async function restoreKeptValues(
  openBackend: () => Promise<Backend>,
  config: Config,
  json: string,
): Promise<number> {
  const edits = filesOf(json).map((file) => {
    try {
      return editOf(file, config);
    } catch (error) {
      return refuse(`${file.path}: ${messageOf(error)}`);
    }
  });
  const backend = await openBackend();
  await backend.write(edits).finally(() => backend.close());
  return edits.length;
}
