import type { FileStore } from '../indexer/file-store.js';
import { MetamineError } from '../model/errors.js';

/** The keys of a JSON or XML store in a config. */
export type FileStoreOptions =
  | { type: 'json'; file: string; lines?: boolean }
  | {
      type: 'xml';
      file: string;
      root_element?: string;
      item_element?: string;
      store?: readonly {
        name: string;
        property: string;
        type?: 'element' | 'attribute';
        default?: string | number | boolean;
      }[];
    };

const TYPES: readonly unknown[] = ['json', 'xml'] satisfies FileStoreOptions['type'][];

const wrongType = (): MetamineError =>
  new MetamineError('CONFIG', `a store's type must be ${TYPES.join(' or ')}`);

/** Opens a JSON or XML store, whose file need not exist. Nothing is written before `finish()`. */
export async function openStore(options: FileStoreOptions): Promise<FileStore> {
  if (!TYPES.includes(options?.type)) throw wrongType();
  const { loadConfig } = await import('../config/load.js');
  const {
    stores: [spec],
    host,
  } = await loadConfig({ config: { stores: [options] } });
  if (!spec) throw wrongType();
  return (await import('../indexer/file-store.js')).FileStore.open(spec, host);
}
