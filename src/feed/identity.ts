import type { PluginSpec } from '../config/config.js';
import { digestOf } from '../model/digest.js';

/** Names a store's cursor. Other options or another host make another store, which is filled anew. */
export function storeKeyOf(spec: PluginSpec, host: string): string {
  return digestOf([spec.name, spec.module, spec.options, host]).toString(36);
}

/** What messages call a store. Of a URL it shows only server and path, never a password. */
export function storeLabelOf({ name, module, options }: PluginSpec): string {
  const { file, folder, url } = options;
  const address = typeof url === 'string' && URL.canParse(url) ? new URL(url) : undefined;
  const server =
    address && !address.pathname.includes('@') && !/@/.test(address.search + address.hash)
      ? address.host + address.pathname
      : undefined;
  const place = [file, folder, server].find((value) => typeof value === 'string');
  return [module ?? name, place].filter(Boolean).join(' ');
}
