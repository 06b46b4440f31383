import { isUtf8 } from 'node:buffer';
import { writeFile } from 'node:fs/promises';
import { osPath } from '../../src/fs/paths.js';
import { decline } from '../../src/model/changes.js';
import type { MinerContext } from '../../src/model/miner.js';
import type { EditedFile, FieldChanges } from '../../src/model/scribe.js';
import { decodeText, wideEncodingOf } from '../../src/text/decode.js';
import { editYamlFields } from '../lib/yaml/edit-fields.js';
import { isBlankYaml, keyEditsFor, withLineEndsOf } from '../lib/yaml/edit.js';
import { CLOSING, OPENING, readFrontMatter } from './front-matter.js';

const MARK = /^(?:\xef\xbb\xbf)*/;
const OTHER_FRONT_MATTER = /^(?:\xef\xbb\xbf)*\s*(?:\+\+\+|;;;|\{|---\w+)[ \t]*[\r\n]/;
const LINE = /^[^\r\n]*(?:\r\n?|\n)?/;

/** A file as text of one character a byte, in the parts that front matter divides it into. */
interface Parts {
  opening: string;
  yaml: string;
  closing: string;
  body: string;
}

function split(view: string): Parts {
  const opened = OPENING.exec(view)?.[0].length ?? 0;
  const start = opened + (LINE.exec(view.slice(opened))?.[0].length ?? 0);
  const end = opened + `${view.slice(opened)}\n`.search(CLOSING) + 1;
  const closing = LINE.exec(view.slice(end))?.[0] ?? '';
  const body = view.slice(end + closing.length);
  return { opening: view.slice(0, start), yaml: view.slice(start, end), closing, body };
}

/** Changes the front matter, or starts the file with some. The body keeps its bytes. */
export async function writeFrontMatter(
  file: EditedFile,
  changes: FieldChanges,
  context: MinerContext,
): Promise<void> {
  const bytes = file.read(0, file.size);
  if (wideEncodingOf(bytes) || !isUtf8(bytes)) decline('the file is not in UTF-8');
  const view = bytes.toString('latin1');
  if (OTHER_FRONT_MATTER.test(view)) decline('its front matter is not YAML');
  const mark = MARK.exec(view)?.[0] ?? '';
  const rule = withLineEndsOf(view, '---\n');
  const { opening, yaml, closing, body } = (await readFrontMatter(file, context))
    ? split(view)
    : { opening: mark + rule, yaml: '', closing: rule, body: view.slice(mark.length) };
  // Blank lines in the place of the opening give faults their numbers in the file.
  const above = opening.replace(/\r\n?/g, '\n').replace(/[^\n]/g, '');
  const { text: padded, alsoChanged } = await editYamlFields(
    above + decodeText(Buffer.from(yaml, 'latin1')),
    (keys) => keyEditsFor(keys, changes, context.fields),
    context,
  );
  const edited = padded.slice(above.length);
  const block = Buffer.from(withLineEndsOf(view, edited)).toString('latin1');
  const isNeeded = !isBlankYaml(edited) || OPENING.test(body);
  const content = isNeeded ? opening + block + closing + body : mark + body;
  await file.rewrite((draft) => writeFile(osPath(draft), content, 'latin1'));
  file.reportChanged(alsoChanged);
}
