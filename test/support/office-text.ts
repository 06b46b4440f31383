/** The text of documents as a scan gets it, in this thread. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { defaultConfig } from '#built/src/config/defaults.js';
import { extractText } from '#built/src/fulltext/extract/extract.js';
import { loadMinerSet } from '#built/src/mine/miner-set.js';
import { SourceFile } from '#built/src/mine/source-file.js';
import { DEFAULT_TEXT_LIMITS } from '#built/src/model/document-text.js';
import { PROJECT, scratch, write } from './sandbox.js';

const minerSet = await loadMinerSet(defaultConfig());

/** A file that LibreOffice wrote, by its extension. */
export function sample(extension) {
  const path = join(PROJECT, 'test/fixtures/office-text', `words.${extension}`);
  return extension === 'ppt' ? gunzipSync(readFileSync(`${path}.gz`)) : readFileSync(path);
}

const spaced = (sections) =>
  sections
    .map(({ text }) => text)
    .join(' ')
    .replace(/\s+/g, ' ')
    .trim();

/** All white space becomes one space. `pages` and `parts` have the text by page and by member. */
export async function documentText(name, content, limits = {}) {
  const path = write(join(scratch(), name), content);
  const file = new SourceFile(path, Buffer.byteLength(content), minerSet.limits);
  const sections = [];
  const by = (key) =>
    Object.fromEntries(
      sections
        .filter((section) => section[key])
        .map(({ [key]: value }) => [value, spaced(sections.filter((one) => one[key] === value))]),
    );
  try {
    const options = { limits: { ...DEFAULT_TEXT_LIMITS, ...limits } };
    const { problems } = await extractText(
      file,
      minerSet,
      options,
      (one) => void sections.push(one),
    );
    return { text: spaced(sections), pages: by('page'), parts: by('part'), problems };
  } finally {
    file.close();
  }
}
