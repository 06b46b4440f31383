import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expandPath } from '../fs/resolve-path.js';
import { codeOf } from '../model/errors.js';
import { withDeclared } from '../model/fields.js';
import type { Config, MinerSpec, PluginSpec, ServeSettings, TextSettings } from './config.js';
import { defaultConfig, defaultTextSettings } from './defaults.js';
import { configFault, schemaFault } from './faults.js';
import type { ConfigSource } from './read.js';
import { BUILT_IN_MINERS, SCRIBE_NAMES } from './registry/built-ins.js';
import { loadConfigSchema } from './schema.js';
import type { ConfigData } from './schema.js';

const MINER_NAME = /^[a-z][a-z0-9_-]*$/;

const baseOf = ({ file }: ConfigSource): string => (file ? dirname(file) : expandPath('.'));

/** A package that exports only to `import`. Node resolves that from no folder but the importer's own. */
function resolveImport(module: string, folder: string): string | undefined {
  const script = 'process.stdout.write(import.meta.resolve(process.argv[1]))';
  const { status, stdout } = spawnSync(
    process.execPath,
    ['--input-type=module', '--eval', script, '--', module],
    { cwd: folder, encoding: 'utf8' },
  );
  return status === 0 ? fileURLToPath(stdout) : undefined;
}

/** A file beside the config, a package installed there, or else a package beside metamine. */
function resolveModule(source: ConfigSource, module: string, place: PropertyKey[]): string {
  if (module === '') throw configFault(source, [...place, 'module'], 'must not be empty');
  if (/^[./~]/.test(module) || /^[^@]*\.[cm]?js$/.test(module)) {
    const path = expandPath(module, baseOf(source));
    if (!existsSync(path)) throw configFault(source, [...place, 'module'], `there is no ${path}`);
    return path;
  }
  try {
    return createRequire(join(baseOf(source), 'config')).resolve(module);
  } catch (error) {
    if (codeOf(error) !== 'ERR_PACKAGE_PATH_NOT_EXPORTED') return module;
    return resolveImport(module, baseOf(source)) ?? module;
  }
}

type Settings = Record<string, boolean | Record<string, unknown> | undefined>;

function pluginsOf(
  source: ConfigSource,
  key: 'miners' | 'scribes',
  settings: Settings,
): MinerSpec[] {
  return Object.entries(settings).flatMap(([name, setting]) => {
    if (!setting) return [];
    const place = [key, name];
    if (!MINER_NAME.test(name) || name === 'file' || name in Object.prototype) {
      throw configFault(
        source,
        place,
        'is reserved, or is not made of lower-case letters, digits, _ and -',
      );
    }
    const { module, priority, ...options } = setting === true ? {} : setting;
    return {
      name,
      options,
      module: typeof module === 'string' ? resolveModule(source, module, place) : undefined,
      priority: priority as number | undefined,
    };
  });
}

function storesOf(source: ConfigSource, given: ConfigData['stores']): PluginSpec[] {
  const outputs = new Set<string>();
  return (given ?? []).map((store, at) => {
    const { type, module, ...options } = store as { type?: string; module?: string } & Record<
      string,
      unknown
    >;
    for (const key of ['file', 'folder']) {
      if (typeof options[key] !== 'string' || options[key] === '') continue;
      const path = (options[key] = expandPath(options[key], baseOf(source)));
      if (outputs.has(path))
        throw configFault(source, ['stores', at, key], `another store writes to ${path}`);
      outputs.add(path);
    }
    if (type) return { name: type, options };
    return { name: 'module', options, module: resolveModule(source, module ?? '', ['stores', at]) };
  });
}

function textOf(source: ConfigSource, given: ConfigData['text']): TextSettings | false {
  if (given === false) return false;
  const defaults = defaultTextSettings();
  if (!given || given === true) return defaults;
  const places = (list?: string[] | null): string[] =>
    (list ?? []).map((place) =>
      /^(\/|(~|\.\.?)(\/|$))/.test(place) ? expandPath(place, baseOf(source)) : place,
    );
  const ocr = given.ocr === true ? {} : given.ocr;
  return {
    include: places(given.include),
    exclude: places(given.exclude),
    types: given.types ?? [],
    excludeTypes: given.excludeTypes ?? [],
    languages: given.languages ?? undefined,
    secrets: given.secrets ?? defaults.secrets,
    limits: { ...defaults.limits, ...given.limits },
    ...(ocr && {
      ocr: {
        languages: ocr.languages?.length ? ocr.languages : ['eng'],
        images: ocr.images === true ? ['/'] : places(ocr.images || []),
        timeout: ocr.timeout ?? 120,
      },
    }),
  };
}

function serveOf(source: ConfigSource, given: ConfigData['serve']): ServeSettings | undefined {
  if (!given) return undefined;
  if (given === true) return {};
  return { ...given, tokenFile: given.tokenFile && expandPath(given.tokenFile, baseOf(source)) };
}

/** Checks a config and fills in its defaults. Relative paths start at its file. */
export async function resolveConfig(source: ConfigSource): Promise<Config> {
  const schema = await loadConfigSchema();
  const { data, error } = schema.safeParse(source.data);
  if (error)
    throw schemaFault(schema, source, error.issues[0] as NonNullable<(typeof error.issues)[0]>);
  const defaults = defaultConfig();
  const given = Object.entries(data.fields ?? {}).map(([name, field]) => ({
    name: name.normalize().toLowerCase(),
    ...(typeof field === 'string' ? { type: field } : field),
  }));
  const declared = given.map(({ name, type }) => [name, type] as const);
  const from = given.flatMap((field) =>
    field.from?.length ? [[field.name, field.from] as const] : [],
  );
  return {
    file: source.file,
    roots: (data.roots ?? []).map((root) => expandPath(root, baseOf(source))),
    exclude: data.exclude ?? [],
    host: data.host ?? defaults.host,
    encoding: data.encoding?.toLowerCase(),
    fields: withDeclared(Object.fromEntries(declared)),
    declared: Object.fromEntries(declared),
    from: Object.fromEntries(from),
    limits: { ...defaults.limits, ...data.limits },
    miners: pluginsOf(source, 'miners', {
      ...Object.fromEntries(
        [...BUILT_IN_MINERS].map(([name, entry]) => [name, !entry.isOffByDefault]),
      ),
      ...data.miners,
    }),
    scribes: pluginsOf(source, 'scribes', {
      ...Object.fromEntries(SCRIBE_NAMES.map((name) => [name, true])),
      ...data.scribes,
    }),
    stores: storesOf(source, data.stores),
    text: textOf(source, data.text),
    watch: { ...defaults.watch, ...data.watch },
    serve: serveOf(source, data.serve),
  };
}
