/** The daemon with the web server that `serve:` in its config asks for. */
import type { Config, IndexOptions } from '../config/config.js';
import { loadConfig } from '../config/load.js';
import type { Daemon } from '../daemon/daemon.js';
import type { Logger } from '../daemon/logger.js';
import type { Link } from '../daemon/protocol.js';
import type { Service } from '../daemon/service.js';
import { codeOf, messageOf } from '../model/errors.js';
import type { WebServer } from './server.js';

const RETRY_MS = 5000;

const asksToServe = ({ serve }: Config): boolean => serve !== undefined && serve.daemon !== false;

export interface ServingOptions {
  location: IndexOptions;
  log: Logger;
  onLink?: (link: Link) => Promise<void>;
}

export class ServingDaemon implements Service {
  readonly #daemon: Daemon;
  readonly #options: ServingOptions;
  #server: WebServer | undefined;
  /** It lasts through reloads. */
  #token: string | undefined;
  /** Starts and stops of the server take turns. */
  #turn: Promise<unknown> = Promise.resolve();
  #retry: NodeJS.Timeout | undefined;
  #fault: string | undefined;
  #isClosed = false;

  private constructor(daemon: Daemon, options: ServingOptions) {
    this.#daemon = daemon;
    this.#options = options;
  }

  static async around(daemon: Daemon, options: ServingOptions): Promise<ServingDaemon> {
    const service = new ServingDaemon(daemon, options);
    try {
      await service.#serve(await loadConfig(options.location));
      return service;
    } catch (error) {
      await daemon.close();
      throw error;
    }
  }

  /** Ends the server that runs, and starts the one that the config asks for. */
  #serve(config?: Config): Promise<void> {
    const done = this.#turn.then(async () => {
      clearTimeout(this.#retry);
      await this.#server?.close();
      this.#server = this.#daemon.link = undefined;
      if (config && asksToServe(config) && !this.#isClosed) await this.#start(config);
      else this.#fault = undefined;
    });
    this.#turn = done.catch(() => undefined);
    return done;
  }

  /** A port that is taken must not stop the indexing, and may soon be free. */
  async #start(config: Config): Promise<void> {
    const { location: source, log, onLink } = this.#options;
    const { startServer } = await import('./server.js');
    try {
      const settings = config.serve ?? {};
      this.#server = await startServer({ source, config, settings, log, token: this.#token });
    } catch (error) {
      if (codeOf(error) !== 'IO') throw error;
      if (messageOf(error) !== this.#fault) log.error({}, `${messageOf(error)}; trying again`);
      this.#fault = messageOf(error);
      const failed = (later: unknown): void => log.error({}, messageOf(later));
      this.#retry = setTimeout(() => void this.#serve(config).catch(failed), RETRY_MS);
      return;
    }
    await this.#server.prepare();
    const { link } = this.#server;
    [this.#daemon.link, this.#token, this.#fault] = [link, link.token, undefined];
    log.info({ url: link.url }, 'serving the web page; for its link, run: metamine serve');
    await onLink?.(link);
  }

  async reload(): Promise<void> {
    const config = await loadConfig(this.#options.location);
    // Before anything is stopped, as a config that cannot be used leaves the old one in force.
    if (asksToServe(config))
      (await import('./access/credentials.js')).fixedToken(config.serve?.tokenFile);
    await this.#daemon.reload();
    await this.#serve(config);
  }

  isAlive(): Promise<boolean> {
    return this.#daemon.isAlive();
  }

  get hasLostIndex(): boolean {
    return this.#daemon.hasLostIndex;
  }

  async trouble(): Promise<string | undefined> {
    return (await this.#daemon.trouble()) ?? (this.#fault && `Watching; ${this.#fault}`);
  }

  /** The server goes first, as an edit that it stops still needs the daemon. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#serve().finally(() => this.#daemon.close());
  }
}
