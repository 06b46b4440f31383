/** The program of the thread that writes the text cache. It is never terminated: see `CacheThread`. */
import { parentPort, workerData } from 'node:worker_threads';
import type { MessagePort } from 'node:worker_threads';
import { messageOf } from '../../model/errors.js';
import { collectGarbage } from '../../workers/collect-garbage.js';
import { TextCacheDamaged } from '../cache/file.js';
import { TextWriter } from '../cache/writer.js';
import { verifyCache } from '../verify.js';
import { IS_BUSY, IS_EXITING } from './messages.js';
import type { Answer, Command, Result, Write } from './messages.js';

/** A transaction is committed once it is this large or this old. */
const TRANSACTION = { bytes: 4 * 2 ** 20, ms: 500 };

/** A closed connection keeps its files open until it is collected, and this thread makes little garbage. */
const CLOSES_PER_COLLECTION = 10;

const port = parentPort as MessagePort;
const cells = workerData as Int32Array;

let writer: TextWriter | undefined;
/** After a failure, writes would lack those before them. So all fail, until the cache is opened again. */
let failure: Answer | undefined;
/** The id of each draft's text. */
const texts = new Map<number, number>();
let waiting: Write[][] = [];
let waitingBytes = 0;
let closes = 0;
let timer: NodeJS.Timeout | undefined;

function textOf(cache: TextWriter, draft: number): number {
  const text = texts.get(draft) ?? cache.beginText();
  texts.set(draft, text);
  return text;
}

function putResult(cache: TextWriter, { id, path, stamp, state, text }: Result): void {
  const known = cache.file(id);
  if (known?.stamp !== stamp || known.path !== path) return;
  if ('key' in text) {
    const found = cache.textWithKey(text.key);
    if (found) cache.putFile({ ...known, state, text: found.id, problems: found.problems });
  } else {
    const { problems, keepsOld } = text;
    cache.putFile({ ...known, state, text: keepsOld ? known.text : undefined, problems });
  }
}

function apply(cache: TextWriter, write: Write): void {
  switch (write.kind) {
    case 'put':
      return cache.putFile(write.file);
    case 'remove':
      return cache.removeFile(write.id);
    case 'cursor':
      return cache.setCursor(write.sequence);
    case 'result':
      return putResult(cache, write);
    case 'section':
      return cache.addSection(textOf(cache, write.draft), write.section);
    case 'page':
      return cache.addRecognizedPage(
        textOf(cache, write.draft),
        write.file,
        write.key,
        write.words,
      );
    case 'finish':
      cache.finishText(textOf(cache, write.draft), write.key, write.problems);
      return void texts.delete(write.draft);
    case 'abandon':
      cache.abandonText(textOf(cache, write.draft));
      return void texts.delete(write.draft);
  }
}

/** Runs calls of SQLite, which the process does not exit during. */
function attempt(work: () => unknown): Answer {
  Atomics.store(cells, IS_BUSY, 1);
  try {
    if (Atomics.load(cells, IS_EXITING)) return { failure: 'the process exits', isDamage: false };
    return { result: work() };
  } catch (error) {
    return (failure = { failure: messageOf(error), isDamage: error instanceof TextCacheDamaged });
  } finally {
    Atomics.store(cells, IS_BUSY, 0);
    Atomics.notify(cells, IS_BUSY);
  }
}

const withCache = (work: (cache: TextWriter) => unknown): Answer =>
  failure ?? attempt(() => writer && work(writer));

function commit(): void {
  const lists = waiting;
  clearTimeout(timer);
  [waiting, waitingBytes, timer] = [[], 0, undefined];
  if (lists.length === 0) return;
  const answer = withCache((cache) =>
    cache.transact(() => lists.flat().forEach((write) => apply(cache, write))),
  );
  lists.forEach(() => port.postMessage(answer));
}

function close(): void {
  const closing = writer;
  writer = undefined;
  texts.clear();
  closing?.close();
}

function run(command: Exclude<Command, { name: 'write' }>): Answer {
  switch (command.name) {
    case 'open':
      failure = undefined;
      return attempt(() => void (writer = TextWriter.follow(command.index, command.identity)));
    case 'commit':
      return withCache(() => undefined);
    case 'verify':
      return withCache(verifyCache);
    case 'tidy':
      return withCache((cache) => cache.tidy());
    case 'compact':
      return withCache((cache) =>
        cache.db.exec(`INSERT INTO words (words) VALUES ('optimize'); PRAGMA incremental_vacuum`),
      );
    case 'close':
    case 'end':
      return attempt(close);
  }
}

port.on('message', (command: Command) => {
  if (command.name === 'write') {
    waiting.push(command.writes);
    if ((waitingBytes += command.bytes) >= TRANSACTION.bytes) commit();
    else timer ??= setTimeout(commit, TRANSACTION.ms);
    return;
  }
  commit();
  port.postMessage(run(command));
  if (command.name === 'close' && ++closes % CLOSES_PER_COLLECTION === 0) void collectGarbage();
  if (command.name === 'end') port.close();
});
