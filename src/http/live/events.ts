/** Tells each listening client of changes and of the status. With no client, it looks at nothing. */
import type { Logger } from '../../daemon/logger.js';
import { messageOf } from '../../model/errors.js';
import { HttpError } from '../faults.js';
import { toJson } from '../json.js';
import { LIMITS } from '../limits.js';
import type { ServerStatus } from '../messages.js';
import type { TextStream } from '../text-stream.js';
import type { Changes } from './changes.js';

export interface Listener {
  stream: TextStream;
  /** The id of the last event that it has. */
  place: string;
  isAdmitted(): boolean;
  drop(): void;
}

/** Proxies close a connection that has been silent for a minute. */
const HEARTBEAT_MS = 15_000;
const BUSY_STATUS_MS = 1000;
const IDLE_STATUS_MS = 10_000;
/** To find the status out may take at most this part of the time. */
const STATUS_SHARE = 0.1;

export class Events {
  readonly #changes: Changes;
  readonly #status: () => Promise<ServerStatus>;
  readonly #log: Logger;
  /** Each with the last status that it was told. */
  readonly #listeners = new Map<Listener, string | undefined>();
  readonly #underWay = new Set<string>();
  #timers: NodeJS.Timeout[] = [];
  #lastStatus = { at: -Infinity, tookMs: 0 };
  /** Whether the status is likely to have changed since. */
  #isBusy = false;
  #lastFault: string | undefined;

  constructor(changes: Changes, status: () => Promise<ServerStatus>, log: Logger) {
    this.#changes = changes;
    this.#status = status;
    this.#log = log;
  }

  /** Where a client begins that names no event. */
  place(): Promise<string> {
    return this.#changes.place();
  }

  add(listener: Listener): void {
    if (this.#listeners.size >= LIMITS.eventStreams)
      throw new HttpError(503, 'LIMIT', `${LIMITS.eventStreams} event streams are open already`);
    this.#listeners.set(listener, undefined);
    listener.stream.write(`retry: 1000\nid: ${listener.place}\n\n`);
    this.#lastStatus.at = -Infinity;
    this.#look();
    if (this.#timers.length > 0) return;
    this.#timers = [
      setInterval(() => this.#look(), this.#changes.intervalMs),
      setInterval(() => this.#beat(), HEARTBEAT_MS),
    ];
  }

  remove(listener: Listener): void {
    this.#listeners.delete(listener);
    if (this.#listeners.size === 0) this.#timers.splice(0).forEach(clearInterval);
  }

  #send(listener: Listener, text: string): void {
    if (!listener.stream.isBehind && listener.isAdmitted()) return listener.stream.write(text);
    this.remove(listener);
    listener.drop();
  }

  #beat(): void {
    for (const listener of this.#listeners.keys()) this.#send(listener, ':\n\n');
  }

  #look(): void {
    this.#unlessUnderWay('changes', () => this.#tellChanges());
    this.#unlessUnderWay('status', () => this.#tellStatus());
  }

  #unlessUnderWay(name: string, work: () => Promise<void>): void {
    if (this.#underWay.has(name)) return;
    this.#underWay.add(name);
    void work()
      .catch((error: unknown) => {
        const fault = messageOf(error);
        if (fault !== this.#lastFault && this.#listeners.size > 0)
          this.#log.warn({}, `cannot tell the web page of changes: ${fault}`);
        this.#lastFault = fault;
      })
      .finally(() => this.#underWay.delete(name));
  }

  async #tellChanges(): Promise<void> {
    const listeners = [...this.#listeners.keys()];
    const now = await this.#changes.place();
    for (const place of new Set(listeners.map((listener) => listener.place))) {
      if (place === now) continue;
      const data = toJson(await this.#changes.between(place, now));
      this.#isBusy = true;
      for (const listener of listeners.filter((one) => one.place === place)) {
        listener.place = now;
        this.#send(listener, `event: change\nid: ${now}\ndata: ${data}\n\n`);
      }
    }
  }

  async #tellStatus(): Promise<void> {
    const started = performance.now();
    const { at, tookMs } = this.#lastStatus;
    const pause = Math.max(
      this.#isBusy ? BUSY_STATUS_MS : IDLE_STATUS_MS,
      Math.min(tookMs / STATUS_SHARE, IDLE_STATUS_MS),
    );
    if (started - at < pause) return;
    this.#lastStatus.at = started;
    this.#isBusy = false;
    const status = await this.#status();
    this.#lastStatus = { at: performance.now(), tookMs: performance.now() - started };
    if (status.scanning || status.text?.pending) this.#isBusy = true;
    const data = toJson(status);
    for (const [listener, told] of this.#listeners) {
      if (told === data) continue;
      this.#listeners.set(listener, data);
      this.#send(listener, `event: status\ndata: ${data}\n\n`);
    }
  }

  close(): void {
    for (const listener of this.#listeners.keys()) {
      listener.stream.end();
      this.remove(listener);
    }
  }
}
