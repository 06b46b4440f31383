/** The texts of an XML sidecar's elements, by name. */
import { decodeHTML } from 'entities/decode';
import type { Raw } from '../../src/model/record.js';

export class ElementValues {
  readonly #texts = new Map<string, Set<string>>();

  add(key: string | undefined, text: string): void {
    if (!key || !text.trim()) return;
    this.#texts.set(key, (this.#texts.get(key) ?? new Set<string>()).add(text.trim()));
  }

  /** Always lists, so that no item is split at its commas. */
  lists(keeps: (text: string) => boolean = () => true): Partial<Record<string, string[]>> {
    return Object.fromEntries([...this.#texts].map(([key, all]) => [key, [...all].filter(keeps)]));
  }

  raw(): Raw {
    return Object.fromEntries(
      [...this.#texts].map(([key, [first = '', ...more]]) => [
        key,
        more.length > 0 ? [first, ...more] : first,
      ]),
    );
  }
}

/** Calibre and Kodi count half stars, and write 0 for no rating. */
export const starsOfTen = (texts: string[] | undefined): number | undefined =>
  Number(texts?.[0]) / 2 || undefined;

/** Calibre keeps a description as HTML. */
export function withoutMarkup(html: string): string {
  const text = html
    .replace(/\s*(?:<\/(?:p|div|li|h\d)>|<br ?\/?>)\s*/gi, '\n')
    .replace(/<\/?[a-z][^<>]*>/gi, '');
  return decodeHTML(text).replace(/\n{2,}/g, '\n');
}
