import { attributeFileName, checkAttributeName } from '../../miners/attribute/format.js';
import { statusOf } from '../fs/listing.js';
import { childOf, folderOf, nameOf } from '../fs/paths.js';
import { expandPath, realPathOf } from '../fs/resolve-path.js';
import { MetamineError } from '../model/errors.js';
import type { Writer, WriterOptions } from '../workspace/writer.js';
import { Companions } from './companions.js';
import { inFolders } from './folder-lock.js';
import { faultAt } from './result.js';
import { asOneStep, companionStep } from './write-step.js';

export async function writeAttribute(
  writer: Writer,
  path: string,
  name: string,
  lines: string | readonly string[],
  options: WriterOptions,
): Promise<string> {
  for (const [argument, value] of Object.entries({ path, attribute: name })) {
    if (!value) throw new MetamineError('USAGE', `required argument ${argument} not specified`);
  }
  if (path.includes('\0'))
    throw new MetamineError('USAGE', `${JSON.stringify(path)} is not a valid UNIX path`);
  checkAttributeName(name);
  const real = realPathOf(expandPath(path));
  const stats = statusOf(real);
  if (!stats) throw new MetamineError('NOT_FOUND', `${real} does not exist`);
  const folder = stats.isDirectory() ? real : folderOf(real);
  const file = attributeFileName(name, stats.isDirectory() ? undefined : nameOf(real));
  const written = childOf(folder, file);
  const content = [lines]
    .flat()
    .map((line) => `${line}\n`)
    .join('');
  await inFolders([folder], { ...options, index: writer.index }, () =>
    asOneStep(writer.index, companionStep(real, 'attribute'), (journal) =>
      new Companions(folder, statusOf(written) ? [file] : [], stats.mode, { journal }).write(
        file,
        content,
      ),
    ),
  ).catch((error: unknown) => Promise.reject(faultAt(written, error)));
  await writer.update([real, written], options);
  return written;
}
