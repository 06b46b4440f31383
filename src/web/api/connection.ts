/** Signs in, follows the server's events, and does both again whenever the server was away. */
import type { ChangeEvent, ServerStatus, Session } from '../../http/messages.js';
import { save, saved } from '../state/saved.js';
import { Store } from '../state/store.js';
import { ask, asRequestError, cookieRoute, route } from './request.js';
import { tokenIn } from './token.js';

export type Connection = 'opening' | 'open' | 'lost' | 'signed-out' | 'refused';

const FIRST_RETRY_MS = 500;
const LONGEST_RETRY_MS = 5000;
const STREAM_WAIT_MS = 1000;

export const connection = new Store<Connection>('opening');
/** Why the server turned the page away, as it does when a proxy is set up wrongly. */
export const refusal = new Store<string | undefined>(undefined);
export const status = new Store<ServerStatus | undefined>(undefined);
export const lastChange = new Store<ChangeEvent>({ changed: [], removed: [], more: false });

// The next server may be another, such as a read-only one.
connection.subscribe((state) => {
  if (state === 'signed-out' || state === 'refused') status.set(undefined);
});

/** Has every view ask again. */
export const refreshAll = (): void => lastChange.set({ changed: [], removed: [], more: true });

let events: EventSource | undefined;
let attempt: AbortController | undefined;
let retry: ReturnType<typeof setTimeout> | undefined;
let retryMs = FIRST_RETRY_MS;
/** Kept until the server has answered it. */
let newToken: string | undefined;

function disconnect(): void {
  clearTimeout(retry);
  attempt?.abort();
  events?.close();
}

function retryLater(): void {
  disconnect();
  connection.set('lost');
  retry = setTimeout(() => void open(), retryMs);
  retryMs = Math.min(retryMs * 2, LONGEST_RETRY_MS);
}

function takeStatus(next: ServerStatus): void {
  const before = status.value;
  status.set(next);
  // Text that comes in changes no record, but it changes what a search finds.
  if (before && before.text?.pending !== next.text?.pending) refreshAll();
}

/** Ends once the stream is open, or after a wait, as a proxy may hold it back. */
async function listen(): Promise<void> {
  events = new EventSource(cookieRoute('events'));
  const on = <Data>(name: string, take: (data: Data) => void): void =>
    events?.addEventListener(name, ({ data }) => take(JSON.parse(data as string) as Data));
  on('status', takeStatus);
  on<ChangeEvent>('change', (change) => lastChange.set(change));
  events.onerror = retryLater;
  events.onopen = () => {
    retryMs = FIRST_RETRY_MS;
    connection.set('open');
    refreshAll();
  };
  await new Promise((resolve) => {
    events?.addEventListener('open', resolve);
    setTimeout(resolve, STREAM_WAIT_MS);
  });
}

async function open(): Promise<void> {
  disconnect();
  if (!newToken && !saved('key')) return connection.set('signed-out');
  const { signal } = (attempt = new AbortController());
  try {
    const options = { method: 'POST', token: newToken, signal } as const;
    const { key, urlKey } = await ask<Session>(route('session'), options);
    save('key', key);
    save('urlKey', urlKey);
    newToken = undefined;
    const known = status.value;
    // The stream comes first, so that no change falls between it and the first answers.
    if (!document.hidden) await listen();
    const asked = await ask<ServerStatus>(route('status'), { signal });
    // The stream repeats nothing, so what it has told meanwhile must not be overwritten.
    if (status.value === known) takeStatus(asked);
    if (connection.value !== 'lost') connection.set('open');
  } catch (error) {
    if (signal.aborted) return;
    const fault = asRequestError(error);
    refusal.set(fault.status ? fault.message : undefined);
    if (fault.status !== 401) return retryLater();
    if (!newToken) return connection.set('signed-out');
    // The link may be from before a restart, which the key of the session outlives.
    newToken = undefined;
    if (saved('key') && connection.value !== 'signed-out') await open();
    if (connection.value !== 'open') connection.set('refused');
  }
}

/** Takes a link or a token. */
export function signIn(text: string): void {
  newToken = tokenIn(text);
  if (newToken) void open();
  else connection.set('refused');
}

function takeTokenFromAddress(): boolean {
  const { hash, pathname, search } = location;
  if (!hash.startsWith('#token=')) return false;
  history.replaceState(history.state, '', pathname + search);
  signIn(hash);
  return true;
}

export function connect(): void {
  addEventListener('hashchange', takeTokenFromAddress);
  // A browser opens six connections to a server, so tabs out of sight give theirs back.
  document.addEventListener('visibilitychange', () => {
    if (document.hidden) events?.close();
    else void open();
  });
  if (!takeTokenFromAddress()) void open();
}
