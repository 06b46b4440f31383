import type { PluginSpec } from '../config/config.js';
import { builtInStore } from '../config/registry/built-ins.js';
import { digestOf } from '../model/digest.js';

/** Of a URL only server and path, never a password. */
function serverOf(spec: PluginSpec): string | undefined {
  const builtIn = builtInStore(spec);
  if (builtIn?.serverOf) return builtIn.serverOf(spec.options);
  const { url } = spec.options;
  if (typeof url !== 'string') return undefined;
  const address = URL.canParse(url) ? new URL(url) : undefined;
  // With an unescaped character in a password, its rest lands in what follows the host.
  const isPlain = address && !(address.pathname + address.search + address.hash).includes('@');
  return isPlain ? address.host + address.pathname : undefined;
}

/**
 * Names a store's cursor. Other options or another host make another store, which is filled anew.
 * A database stays the same store under a new password or timeout.
 */
export function storeKeyOf(spec: PluginSpec, host: string): string {
  const options = builtInStore(spec)?.serverOf ? serverOf(spec) : spec.options;
  return digestOf([spec.name, spec.module, options, host]).toString(36);
}

/** What messages call a store. */
export function storeLabelOf(spec: PluginSpec): string {
  const { file, folder } = spec.options;
  const place = [file, folder, serverOf(spec)].find((value) => typeof value === 'string');
  return [spec.module ?? spec.name, place].filter(Boolean).join(' ');
}
