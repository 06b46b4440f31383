/** Keeps the page's address and the browser's history in step. */
import type { Hit } from '../../browse/answers.js';
import { formatAddress, parseAddress } from './address.js';
import type { Address } from './address.js';
import { Store } from './store.js';

/** Marks a history entry that opened a file over the entry before it. */
const OPENED = 'opened';

export const address = new Store(parseAddress(location.search));

export function followHistory(): void {
  addEventListener('popstate', () => address.set(parseAddress(location.search)));
}

export const linkTo = (changes: Partial<Address>): string =>
  formatAddress({ ...address.value, ...changes }) || location.pathname;

/** Goes to a new entry of the history. */
export function go(changes: Partial<Address>, state?: string): void {
  const link = linkTo(changes);
  if (link !== linkTo({})) history.pushState(state, '', link);
  address.set(parseAddress(location.search));
}

/** Changes the current entry, for steps that Back should not retrace. */
export function adjust(changes: Partial<Address>): void {
  history.replaceState(history.state, '', linkTo(changes));
  address.set(parseAddress(location.search));
}

export const search = (q: string): void => go({ q, file: undefined, at: undefined });

export function openFile(file: number, { page, part }: Pick<Hit, 'page' | 'part'> = {}): void {
  if (address.value.file) adjust({ file, page, part });
  else go({ file, page, part }, OPENED);
}

export function closeFile(): void {
  if (history.state !== OPENED) return go({ file: undefined });
  // Going back takes a moment, in which a second Escape must not go back further.
  history.replaceState(undefined, '');
  history.back();
}
