/** What the daemon logs to. A pino logger fits. */
export interface Logger {
  info(details: object, message: string): void;
  warn(details: object, message: string): void;
  error(details: object, message: string): void;
}

const nothing = (): void => undefined;

export const SILENT: Logger = { info: nothing, warn: nothing, error: nothing };
