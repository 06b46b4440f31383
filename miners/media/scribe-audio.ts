/** Writes tags with node-taglib-sharp, and checks its work with readers that share no code with it. */
import { closeSync, openSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import taglib from 'node-taglib-sharp';
import { osPath } from '../../src/fs/paths.js';
import { decline } from '../../src/model/changes.js';
import { codeOf, messageOf } from '../../src/model/errors.js';
import type { Limits } from '../../src/model/limits.js';
import type { EditedFile, FieldChanges } from '../../src/model/scribe.js';
import { bytesOfDescriptor } from '../lib/binary/descriptor.js';
import { listTags } from '../lib/exiftool/process.js';
import { checkListings, checkSound, secondsFor } from '../lib/exiftool/verify-rewrite.js';
import { audioDigest } from './scribe-digest.js';
import { writeId3v1, writeId3v2 } from './scribe-id3.js';
import { roleIn } from './scribe-roles.js';
import { copyWithLaterTagsEdited } from './scribe-stack.js';
import { writeApe, writeItunes, writeVorbis } from './scribe-tags.js';

const { File, ReadStyle, TagTypes } = taglib;

// A tag that the file does not have is made only where it is written to.
taglib.MpegAudioFileSettings.defaultTagTypes = TagTypes.None;
taglib.FlacFileSettings.defaultTagTypes = TagTypes.None;

const FILLER = 'METAMINE_FILLER';

function save(path: string, mime: string, changes: FieldChanges): void {
  const isMp3 = mime === 'audio/mpeg';
  // Only with lazy pictures is an ID3v2 tag read whole, so that its frames can be kept as they are.
  const style = isMp3 ? ReadStyle.PictureLazy : ReadStyle.None;
  const audio = File.createFromPath(path, mime.replace('audio/flac', 'taglib/flac'), style);
  try {
    const tagOf = <Tag>(type: number, isMain: boolean): Tag | undefined =>
      audio.getTag(type, isMain) as Tag | undefined;
    if (mime === 'audio/mp4') writeItunes(audio.tag as taglib.Mpeg4AppleTag, changes);
    else {
      const vorbis = isMp3 ? undefined : tagOf<taglib.XiphComment>(TagTypes.Xiph, true);
      const id3v2 = tagOf<taglib.Id3v2Tag>(TagTypes.Id3v2, isMp3);
      const ape = tagOf<taglib.ApeTag>(TagTypes.Ape, false);
      const id3v1 = tagOf<taglib.Id3v1Tag>(TagTypes.Id3v1, false);
      if (vorbis) writeVorbis(vorbis, changes);
      if (id3v2) writeId3v2(id3v2, changes);
      if (ape) writeApe(ape, changes);
      if (id3v1) writeId3v1(id3v1, changes);
    }
    audio.save();
  } finally {
    audio.dispose();
  }
}

/** Outgrowing the room for metadata makes the library add padding. */
function padFlac(path: string): void {
  for (const isFilled of [true, false]) {
    const audio = File.createFromPath(path, 'taglib/flac', ReadStyle.None);
    try {
      const comment = audio.getTag(TagTypes.Xiph, true) as taglib.XiphComment;
      if (isFilled) comment.setFieldAsStrings(FILLER, 'x');
      else comment.removeField(FILLER);
      audio.save();
    } finally {
      audio.dispose();
    }
  }
}

/** The library fails, before it writes, where a FLAC's spare room is too small for a padding block. */
function saveWithRoom(path: string, mime: string, changes: FieldChanges): void {
  try {
    save(path, mime, changes);
  } catch (error) {
    if (mime !== 'audio/flac' || !/out of range/i.test(messageOf(error))) throw error;
    padFlac(path);
    save(path, mime, changes);
  }
}

/** The library is synchronous, and only a script's timeout can end a loop in it. */
function saveWithin(seconds: number, run: () => void): void {
  try {
    runInNewContext('run()', { run }, { timeout: Math.ceil(seconds * 1000) });
  } catch (error) {
    if (/^E[A-Z]+$/.test(codeOf(error) ?? '')) throw error;
    decline(`the tag library cannot write it: ${messageOf(error)}`);
  }
}

export async function writeAudio(
  file: EditedFile,
  changes: FieldChanges,
  limits: Limits,
): Promise<void> {
  checkSound(file);
  const seconds = secondsFor(file.size, limits);
  await file.rewrite(async (draft) => {
    const held = await listTags(file.path, seconds);
    if ([...held.keys()].some((tag) => tag.endsWith(':MovieFragmentSequence')))
      decline('the tag library cannot write a fragmented MP4');
    const fd = openSync(osPath(draft), 'r');
    try {
      // The library takes only names that are UTF-8.
      const edit = (): void =>
        saveWithin(seconds, () => saveWithRoom(`/dev/fd/${fd}`, file.mime, changes));
      await copyWithLaterTagsEdited(file, draft, edit);
      edit();
      const [before, after] = [file.fd, fd].map((one) =>
        audioDigest(bytesOfDescriptor(one), limits),
      );
      if (before !== after) decline('rewriting it would alter the audio');
    } finally {
      closeSync(fd);
    }
    const written = await listTags(draft, seconds);
    file.reportChanged(checkListings(held, written, (tag, value) => roleIn(changes, tag, value)));
  });
}
