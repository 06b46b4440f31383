import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { getAttributeSync } from '@napi-rs/xattr';
import { setFields, unsetFields } from '#built/src/api/fields.js';
import { show } from '#built/src/api/show.js';
import { sandbox } from '../support/sandbox.js';

const EXIFTOOL = createRequire(import.meta.url)('exiftool-vendored.pl');

/** What ExifTool's own command reads, by `GROUP:Tag`. */
export const exiftool = (path) =>
  JSON.parse(execFileSync('perl', [EXIFTOOL, '-j', '-G1', '-n', path]).toString())[0];

/** An extended attribute as text, read by a library that metamine does not use. */
export const getfattr = (path, name) => getAttributeSync(path, name).toString();

export const text = (path) => readFileSync(path, 'utf8');

export const places = ({ writes }) => writes.map(({ scribe }) => scribe);

export const messages = ({ errors }) => errors.map(({ message }) => message).join('\n');

/** A sandbox with the library's editing functions bound to it. */
export function editSandbox(config = {}) {
  const box = sandbox();
  const options = { index: box.index, config, top: box.tree };
  return {
    ...box,
    options,
    set: async (path, values, more = {}) =>
      (await setFields(path, values, { ...options, ...more }))[0],
    unset: async (path, fields, more = {}) =>
      (await unsetFields(path, fields, { ...options, ...more }))[0],
    show: (path) => show(path, options),
    fields: async (path) => (await show(path, options)).fields,
    names: (folder = '') => readdirSync(join(box.tree, folder)).sort(),
  };
}
