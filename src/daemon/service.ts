import { messageOf } from '../model/errors.js';
import { onUpgrade } from '../model/upgrade-progress.js';
import type { Daemon } from './daemon.js';
import type { Logger } from './logger.js';
import { notify, reloadingAssignments, watchdogInterval } from './systemd.js';

const UPGRADE_BATCH_USEC = 300_000_000;
const HEALTH_CHECK_MS = 500;

export type Service = Pick<Daemon, 'reload' | 'isAlive' | 'hasLostIndex' | 'trouble' | 'close'>;

/** Runs the daemon as a service: until a signal ends it, and telling systemd how it stands. */
export async function runService(
  start: (signal: AbortSignal) => Promise<Service>,
  log: Logger,
): Promise<void> {
  const tell = (...assignments: string[]): void => {
    try {
      notify(...assignments);
    } catch (error) {
      log.warn({}, `cannot notify systemd: ${messageOf(error)}`);
    }
  };
  const stopper = new AbortController();
  const stopped = new Promise((resolve) => stopper.signal.addEventListener('abort', resolve));
  const stop = (): void => {
    // With the listeners gone, a second signal ends the process at once.
    process.off('SIGINT', stop).off('SIGTERM', stop);
    stopper.abort();
  };
  onUpgrade(() => {
    stopper.signal.throwIfAborted();
    // An upgrade may take longer than systemd gives a service to start.
    tell(`EXTEND_TIMEOUT_USEC=${UPGRADE_BATCH_USEC}`);
  });
  const starting = start(stopper.signal);
  async function reload(): Promise<void> {
    const daemon = await starting.catch(() => undefined);
    if (!daemon || stopper.signal.aborted) return;
    tell(...reloadingAssignments());
    try {
      await daemon.reload();
      log.info({}, 'the config was reloaded');
    } catch (error) {
      const isAlive = await daemon.isAlive();
      if (stopper.signal.aborted) return;
      log.error({}, `${messageOf(error)}${isAlive ? '; the old config stays' : ''}`);
      if (!isAlive) {
        process.exitCode = 1;
        return stop();
      }
    }
    if (!stopper.signal.aborted) tell('READY=1');
  }
  process
    .on('SIGINT', stop)
    .on('SIGTERM', stop)
    .on('SIGHUP', () => void reload());

  const daemon = await starting.catch((error: unknown) => {
    if (error !== stopper.signal.reason) throw error;
  });
  if (!daemon) return;
  tell('READY=1', 'STATUS=Watching');
  const interval = watchdogInterval();
  const watchdog =
    interval === undefined ? undefined : setInterval(() => tell('WATCHDOG=1'), interval);
  let told = 'Watching';
  const health = setInterval(() => {
    if (daemon.hasLostIndex) {
      process.exitCode = 1;
      return stop();
    }
    daemon.trouble().then(
      (trouble = 'Watching') => trouble !== told && tell(`STATUS=${(told = trouble)}`),
      // It has stopped, which is told as such.
      () => undefined,
    );
  }, HEALTH_CHECK_MS);
  await stopped;
  clearInterval(health);
  tell('STOPPING=1');
  await daemon.close();
  clearInterval(watchdog);
  log.info({}, 'stopped');
}
