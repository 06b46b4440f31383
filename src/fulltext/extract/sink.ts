import type { TextLimits, TextSection, TextSink } from '../../model/document-text.js';
import { isSystemError, messageOf } from '../../model/errors.js';
import { Budget, limitMessage } from './budget.js';
import type { OnSpend } from './budget.js';
import { cleanLine } from './clean.js';
import { Scans } from './scans.js';
import type { Recognizer } from './scans.js';
import { KeyFilter } from './secrets.js';
import { Sections } from './sections.js';

/**
 * Is called with each section in order, from inside a reader's synchronous `write`, so it may be
 * called again before its promise settles. The promises are awaited between the chunks of a stream,
 * between members and at the end. If it throws or rejects, the extraction ends with that error.
 */
export type OnSection = (section: TextSection) => void | Promise<void>;

export type MemberContent = Uint8Array | AsyncIterable<Uint8Array>;

interface SinkOptions {
  limits: TextLimits;
  /** Of the file. */
  size: number;
  secrets?: boolean;
  onSpend?: OnSpend;
  recognizer?: Recognizer;
}

const MOST_PROBLEMS = 20;
const LONGEST_NAME = 1024;

/** Takes the text of one file with all its members, and keeps it within the limits. */
export class Sink implements TextSink {
  readonly budget: Budget;
  readonly scans: Scans;
  /** The characters written so far. */
  written = 0;
  /** The system refused a call, as on a full disk, so another try may give more. */
  mayPass = false;
  readonly #limits: TextLimits;
  readonly #sections: Sections;
  readonly #readMember: (name: string, content: MemberContent) => Promise<void>;
  readonly #problems = new Set<string>();
  #untoldProblems = 0;
  #isTooDeep = false;
  #depth = 0;
  #storing: Promise<void>[] = [];
  #storeFault: { error: unknown } | undefined;

  constructor(
    { limits, size, secrets, onSpend, recognizer }: SinkOptions,
    onSection: OnSection,
    readMember: (name: string, content: MemberContent) => Promise<void>,
  ) {
    this.budget = new Budget(limits, size, onSpend);
    this.scans = new Scans(this, recognizer);
    this.#limits = limits;
    this.#readMember = readMember;
    const fail = (error: unknown): void => void (this.#storeFault ??= { error });
    const emit = (section: TextSection): void => {
      try {
        const stored = this.#storeFault ? undefined : onSection(section);
        if (stored) this.#storing.push(Promise.resolve(stored).catch(fail));
      } catch (error) {
        fail(error);
      }
    };
    this.#sections = new Sections(emit, secrets ? undefined : new KeyFilter());
  }

  write(text: string): void {
    this.check();
    if (typeof text !== 'string') throw new TypeError('write() takes a string');
    const room = this.budget.left('length');
    this.#sections.write(text.length > room ? text.slice(0, room) : text);
    this.written += text.length;
    this.budget.spend('length', text.length);
  }

  page(page: number): void {
    if (!Number.isSafeInteger(page) || page < 1) throw new TypeError('pages count from 1');
    if (page === this.#sections.place.page) return;
    this.budget.spend('pages', 1);
    this.#sections.moveTo({ ...this.#sections.place, page });
  }

  get currentPage(): number | undefined {
    return this.#sections.place.page;
  }

  scan(draw: Parameters<Scans['addPage']>[0]): Promise<void> {
    return this.scans.addPage(draw);
  }

  countUnpacked(bytes: number): void {
    this.budget.spend('unpacked', bytes);
  }

  async member(name: string, content?: MemberContent): Promise<void> {
    this.budget.spend('members', 1);
    await this.part(name, async () => {
      this.write(`${name}\n`);
      if (!content) return;
      if (this.#depth >= this.#limits.depth) return void (this.#isTooDeep = true);
      this.#depth++;
      try {
        await this.#readMember(name, content);
      } finally {
        this.#depth--;
      }
    });
  }

  async part(name: string, write: () => void | Promise<void>): Promise<void> {
    const outer = this.#sections.place;
    const own = cleanLine(name.slice(0, LONGEST_NAME));
    this.#sections.moveTo({ part: outer.part === undefined ? own : `${outer.part}/${own}` });
    try {
      await write();
    } catch (error) {
      this.check();
      this.fail(error);
    } finally {
      this.#sections.moveTo(outer);
    }
    await this.drain();
  }

  async drain(): Promise<void> {
    if (this.#storing.length > 0) await Promise.all(this.#storing.splice(0));
    this.check();
    this.budget.check();
  }

  problem(message: string): void {
    if (this.budget.reached) return;
    const { part } = this.#sections.place;
    if (this.#problems.size >= MOST_PROBLEMS) this.#untoldProblems++;
    else this.#problems.add(cleanLine(part === undefined ? message : `${part}: ${message}`));
  }

  /** Makes a problem of what a reader threw. A third party's miner is named. */
  fail(error: unknown, plugin?: string): void {
    this.mayPass ||= isSystemError(error) && !plugin;
    this.problem((plugin ? `${plugin}: ` : '') + messageOf(error));
  }

  /** Throws what ends the work on the whole file, if there is such a thing. */
  check(): void {
    if (this.#storeFault) throw this.#storeFault.error;
    if (this.budget.reached) throw this.budget.reached;
  }

  /** Hands over the last section, and gives the problems. */
  async finish(): Promise<string[]> {
    this.#sections.moveTo({});
    await Promise.all(this.#storing);
    if (this.#storeFault) throw this.#storeFault.error;
    return [
      ...(this.budget.reached ? [this.budget.reached.message] : []),
      ...(this.#isTooDeep ? [limitMessage('depth', this.#limits)] : []),
      ...this.#problems,
      ...(this.#untoldProblems > 0 ? [`and ${this.#untoldProblems} more problems`] : []),
    ];
  }
}
