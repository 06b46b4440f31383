/** What a file is called and what kind it is. */
import type { FileRecord } from '../../model/record.js';
import { fits } from '../../query/evaluate/patterns.js';
import { itemsOf, kindNamed } from '../../query/kinds.js';

/** The first that fits counts. Each is also the name of an icon. */
const KINDS = [
  'image',
  'video',
  'music',
  'spreadsheet',
  'presentation',
  'book',
  'mail',
  'archive',
  'document',
  'webpage',
] as const;

export type FileKind = (typeof KINDS)[number] | 'file';

export function kindOf({ mime }: Pick<FileRecord, 'mime'>): FileKind {
  const kind = KINDS.find((name) => itemsOf(kindNamed(name)?.mimes).some((one) => fits(one, mime)));
  return kind ?? (mime.startsWith('text/') ? 'document' : 'file');
}

/** With U+202E in it, `bill fdp.exe` would read as `bill exe.pdf`. */
const withoutControls = (name: string): string =>
  name.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, '\ufffd');

/** For display, as is `shortPath`. */
export const nameOf = (path: string): string =>
  withoutControls(path.slice(path.lastIndexOf('/') + 1));
export const folderOf = (path: string): string => path.slice(0, path.lastIndexOf('/')) || '/';
export const extensionOf = (path: string): string => /[^/]\.(\w{1,8})$/.exec(path)?.[1] ?? '';

export const titleOf = ({ fields, path }: FileRecord): string => fields.title ?? nameOf(path);

/** The path from the name of its root on. */
export function shortPath(path: string, roots: readonly { path: string }[] = []): string {
  const root = roots.find((one) => `${path}/`.startsWith(`${one.path}/`));
  return withoutControls(root ? path.slice(root.path.lastIndexOf('/') + 1) : path);
}
