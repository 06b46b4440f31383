import type { Body } from './entry.js';

/** The first character of a term says what the rest is. */
export const Term = { mime: 'm', field: 'f', errors: 'e' } as const;

/** The terms under which a record is found, joined by NUL. Each is at most 500 bytes of UTF-8. */
export function termsOf(body: Body): string {
  const terms = [Term.mime + body.mime];
  for (const field in body.fields) terms.push(Term.field + field);
  if (body.errors.length > 0) terms.push(Term.errors);
  return terms.join('\0');
}
