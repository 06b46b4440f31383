import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { IndexReader } from '../../src/db/reader.js';
import { removeXattr, setXattr } from '../../src/fs/xattr.js';
import { eventually, jsonLines, write } from './sandbox.js';

export const WATCHERS = ['chokidar', 'inotify', 'poll'];

/** Quick timers, so that tests need not wait for the defaults. */
export const QUICK = { poll: 0.05, quiet: 0.05 };

/** Starts the daemon on the sandbox's tree, and waits for the end of its first scan. */
export async function startDaemon(box, { args = [box.tree], wait = true, ...options } = {}) {
  const daemon = box.start(['watch', ...args], options);
  const said = (text) => eventually(() => expect(daemon.output.stderr).toContain(text));
  await said(wait ? 'the index is current' : '"watching"');
  return { ...daemon, said, events: () => jsonLines(daemon.output.stdout) };
}

/** The records by their path in the tree, read straight from the index. */
export async function readRecords(index, tree) {
  const db = await IndexReader.open(index);
  try {
    return Object.fromEntries(
      Array.from(db.tree.walk('/'), ([path, { id }]) => [
        path.replace(`${tree}/`, ''),
        db.record(id),
      ]),
    );
  } finally {
    await db.close();
  }
}

/** Waits until `check` accepts the records, and gives them. */
export const recordsUntil = (box, check) =>
  eventually(async () => {
    const records = await readRecords(box.index, box.tree);
    check(records);
    return records;
  });

/** Waits until the index holds exactly these files with these titles. */
export const titlesBecome = (box, titles) =>
  recordsUntil(box, (records) => {
    expect(
      Object.fromEntries(Object.entries(records).map(([name, { fields }]) => [name, fields.title])),
    ).toEqual(titles);
  });

export function tag(path, tags) {
  const fd = openSync(path, 'r');
  if (tags === undefined) removeXattr(fd, 'user.xdg.tags');
  else setXattr(fd, 'user.xdg.tags', Buffer.from(tags));
  closeSync(fd);
}

/** A miner that notes each file that it is given, then runs `body`. */
export function noteMiner(box, body = '') {
  const log = write(join(box.home, 'mined.log'), '');
  const module = write(
    join(box.home, 'note.mjs'),
    `import * as fs from 'node:fs';
     export default () => ({
       name: 'note', version: 1, priority: 1, accepts: () => true,
       async mine(file) {
         fs.appendFileSync(${JSON.stringify(log)}, file.name + '\\n');
         ${body}
       },
     });`,
  );
  return {
    miners: { note: { module } },
    mined: () => readFileSync(log, 'utf8').split('\n').filter(Boolean),
  };
}
