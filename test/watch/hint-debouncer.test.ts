import { expect, test } from 'vitest';
import { HintDebouncer } from '../../src/watch/hint-debouncer.js';

/** Plays writes at the given times against a clock of its own, and gives the times at which the path fell due. */
function play(writes, until, { grows = true, isBusy = () => false } = {}) {
  let size = 0;
  const hints = new HintDebouncer();
  const due = [];
  for (let now = 0; now <= until; now += 5) {
    if (writes.includes(now)) {
      if (grows) size++;
      hints.add('/f', now);
    }
    for (const path of hints.takeUnmeasured(now)) hints.noteSize(path, { ino: 1, size }, now);
    const { settled, growing } = hints.takeDue(now, isBusy);
    if (settled.length + growing.length > 0) due.push(now);
  }
  return due;
}

const every = (step, until) => Array.from({ length: until / step + 1 }, (_, n) => n * step);

test('a burst of events is one hint, due soon after the last', () => {
  expect(play([0, 5, 10], 1000)).toEqual([25]);
});

test('a file that is being copied is mined at its start and when it settles', () => {
  expect(play(every(100, 3000), 9000)).toEqual([15, 4500]);
});

test('a file that grows forever is still looked at every five seconds', () => {
  expect(play(every(10, 16_000), 16_000)).toEqual([5000, 10_010, 15_020]);
});

test('rewriting a file again and again is not held back', () => {
  expect(play(every(100, 300), 1000, { grows: false })).toEqual([15, 115, 215, 315]);
});

test('a path that is still being mined is not handed out again', () => {
  expect(play([0], 9000, { isBusy: () => true })).toEqual([]);
});
