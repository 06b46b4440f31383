import { createWriteStream, statSync } from 'node:fs';
import { osPath } from '../fs/paths.js';
import { expandPath } from '../fs/resolve-path.js';
import { MetamineError, reasonOf } from '../model/errors.js';
import { print, printable } from './terminal.js';

/** Writes a document to stdout, or replaces a file with it, whole or not at all. */
export async function writeOutput(chunks: AsyncIterable<string>, file?: string): Promise<void> {
  if (file === undefined || file === '-') {
    const forTerminal = (chunk: string): string => chunk.split(/\r?\n/).map(printable).join('\n');
    for await (const chunk of chunks)
      await print(process.stdout.isTTY ? forTerminal(chunk) : chunk);
    return;
  }
  try {
    // A pipe or a device, such as /dev/stdout, is written to and not replaced.
    if (statSync(osPath(file), { throwIfNoEntry: false })?.isFile() === false) {
      const { pipeline } = await import('node:stream/promises');
      return await pipeline(chunks, createWriteStream(osPath(file)));
    }
    const { replaceFile } = await import('../fs/replace-file.js');
    await replaceFile(expandPath(file), async ({ handle }) => {
      for await (const chunk of chunks) await handle.writeFile(chunk);
    });
  } catch (error) {
    if (error instanceof MetamineError) throw error;
    throw new MetamineError('IO', `cannot write ${file}: ${reasonOf(error)}`, { cause: error });
  }
}
