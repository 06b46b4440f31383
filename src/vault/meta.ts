import { messageOf } from '../model/errors.js';
import { refuse } from './names.js';

/** Metadata: any object that JSON can hold. Keys that start with `vault_` are the vault's own. */
export type Meta = Record<string, unknown>;

/** Keys to set. The others stay, unless `reset` is true. */
export interface MetaChange {
  meta?: Meta;
  reset?: boolean;
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** A copy of the caller's metadata, as it will be read back. */
export function checkMeta(meta: Meta = {}): Meta {
  let copy: unknown;
  try {
    copy = JSON.parse(JSON.stringify(meta));
  } catch (error) {
    refuse(`the metadata cannot be stored as JSON: ${messageOf(error)}`);
  }
  if (!isObject(copy)) refuse('metadata must be an object');
  const reserved = Object.keys(copy).find((key) => key.startsWith('vault_'));
  if (reserved) refuse(`"${reserved}" is reserved, like every key that starts with "vault_"`);
  return copy;
}

export function changedMeta(old: Meta | undefined, { meta, reset }: MetaChange): Meta {
  return { ...(reset ? {} : old), ...meta };
}
