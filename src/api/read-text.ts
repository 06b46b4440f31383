import type { TextSection } from '../model/document-text.js';
import type { ReadTextOptions } from '../workspace/file-text.js';
import { iterateOnce } from './one-shot.js';

/** The text of a file, a page, member or stretch at a time. It needs no index, and changes none. */
export function readText(file: string, options: ReadTextOptions = {}): AsyncGenerator<TextSection> {
  return iterateOnce(options, (workspace) => workspace.readText(file, options));
}
