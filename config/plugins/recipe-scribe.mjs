// An example scribe. It writes the `Key: value` lines that recipe-miner.mjs reads.
import { writeFile } from 'node:fs/promises';

const KEYS = { title: 'Title', creator: 'Cook', tags: 'Tags', serves: 'Serves' };

export default ({ extension = 'recipe' }) => ({
  name: 'recipe',
  priority: 60,
  fields: Object.keys(KEYS),
  rehearses: true,
  accepts: (file) => file.extension === extension,
  async write(file, changes) {
    // Latin-1 is one character a byte, so the rest of the file keeps its bytes.
    const text = file.read(0, file.size).toString('latin1');
    const [header] = /^(?:\w+:.*(?:\r?\n|$))*/.exec(text);
    let lines = header.split(/\r?\n/).filter(Boolean);
    for (const [field, value] of Object.entries(changes)) {
      lines = lines.filter((line) => !new RegExp(`^${KEYS[field]}:`, 'i').test(line));
      const line = `${KEYS[field]}: ${[value].flat().join('; ')}`;
      if (value !== null) lines.push(Buffer.from(line).toString('latin1'));
    }
    const body = text.slice(header.length).replace(/^\r?\n/, '');
    // A value that these lines cannot hold does not read back, and so passes to the next scribe.
    await file.rewrite((draft) => writeFile(draft, [...lines, '', body].join('\n'), 'latin1'));
  },
});
