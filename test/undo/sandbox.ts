import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { getAttributeSync, listAttributesSync } from '@napi-rs/xattr';
import { onTestFinished } from 'vitest';
import { openWorkspace } from '#built/src/api/workspace.js';
import { messages } from '../edit/sandbox.js';
import { sandbox } from '../support/sandbox.js';

/** A sandbox with an open workspace. */
export async function undoSandbox(config = {}) {
  const box = sandbox();
  const workspace = await openWorkspace({ index: box.index, config });
  onTestFinished(() => workspace.close());
  return {
    ...box,
    workspace,
    undo: (number, options) => workspace.undo(number, options),
    fields: async (path) => (await workspace.show(path)).fields,
    async errorsOfUndo(number) {
      const { edits, moves } = await workspace.undo(number);
      return [...edits, ...moves].map(messages).filter(Boolean).join('\n');
    },
    async history(options) {
      const entries = [];
      for await (const entry of workspace.history(options)) entries.push(entry);
      return entries;
    },
    /** The content, mode and extended attributes of every file of the tree. */
    snapshot() {
      const names = readdirSync(box.tree, { recursive: true }).sort();
      const paths = names
        .map((name) => join(box.tree, name))
        .filter((path) => statSync(path).isFile());
      return paths.map((path) => [
        path,
        readFileSync(path, 'latin1'),
        statSync(path).mode,
        listAttributesSync(path)
          .sort()
          .map((name) => `${name}=${getAttributeSync(path, name).toString('hex')}`),
      ]);
    },
  };
}
