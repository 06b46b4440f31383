import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT } from '../support/sandbox.js';
import { undoSandbox } from './sandbox.js';

const withoutDrafts = (snapshot) => snapshot.filter(([path]) => !path.includes('/.metamine-'));

test.each([
  ['set', ['a.md', 'b.txt', 'title=New']],
  ['mv', ['a.md', 'b.txt', 'out']],
])(
  '%s is undone exactly, wherever it is killed',
  async (command, args) => {
    const box = await undoSandbox();
    box.write('a.md', '---\ntitle: Old\n---\n');
    box.write('b.txt', 'b');
    box.write('.b.txt.meta', 'title: Old\n');
    mkdirSync(join(box.tree, 'out'));
    const before = box.snapshot();
    const NODE_OPTIONS = `--import ${JSON.stringify(join(PROJECT, 'test/undo/kill-at.js'))}`;
    let halfDone = 0;
    for (let at = 1, signal = 'SIGKILL'; signal; at++) {
      const env = { NODE_OPTIONS, KILL_AT: String(at) };
      ({ signal } = await box.start([command, ...args], { cwd: box.tree, env }).done);
      const isChanged = JSON.stringify(withoutDrafts(box.snapshot())) !== JSON.stringify(before);
      if (isChanged && signal) halfDone++;
      const [last] = await box.history({ limit: 1 });
      if (last?.command === command) {
        expect(last.state).toBe(signal ? 'stopped' : 'done');
        expect(await box.errorsOfUndo()).toBe('');
      }
      expect(withoutDrafts(box.snapshot()), `killed at ${at}`).toEqual(before);
    }
    expect(halfDone).toBeGreaterThan(1);
  },
  300_000,
);
