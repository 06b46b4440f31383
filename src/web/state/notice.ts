import { asRequestError } from '../api/request.js';
import { Store } from './store.js';

/** A short message at the foot of the page. */
export interface Notice {
  text: string;
  /** It then stays until it is closed. */
  isFault?: boolean;
  action?: { label: string; run: () => void };
}

export const notice = new Store<Notice | undefined>(undefined);

export const reportFault = (error: unknown): void =>
  notice.set({ text: asRequestError(error).message, isFault: true });
