/** Some taggers put a new ID3v2 tag before the old one. The tag library sees only the first. */
import { copyFile, readFile, writeFile } from 'node:fs/promises';
import { osPath } from '../../src/fs/paths.js';
import type { EditedFile } from '../../src/model/scribe.js';
import { id3Length } from './tags/id3v2.js';

const HEADER = 10;
const STEP = 2 ** 20;
/** Enough audio for the library to take a tag and this for an MP3 file. */
const SAMPLE = 2 ** 16;

/** Copies the file to `draft`. `edit` changes the first tag of whatever the draft holds. */
export async function copyWithLaterTagsEdited(
  file: EditedFile,
  draft: string,
  edit: () => void,
): Promise<void> {
  const ranges: [start: number, length: number][] = [];
  let audio = 0;
  for (let length; (length = id3Length(file.read(audio, HEADER))); audio += length)
    ranges.push([audio, length]);
  if (ranges.length < 2 || file.mime !== 'audio/mpeg')
    return copyFile(osPath(file.path), osPath(draft));
  const tags: Buffer[] = [];
  for (const range of ranges) {
    let tag: Buffer = Buffer.from(file.read(...range));
    if (tags.length > 0) {
      await writeFile(osPath(draft), [tag, file.read(audio, SAMPLE)]);
      edit();
      const edited = await readFile(osPath(draft));
      tag = edited.subarray(0, id3Length(edited));
    }
    tags.push(tag);
  }
  function* content(): Generator<Buffer> {
    yield* tags;
    for (let at = audio; at < file.size; at += STEP) yield file.read(at, STEP);
  }
  await writeFile(osPath(draft), content());
}
