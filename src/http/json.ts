/** `JSON.stringify` escapes a surrogate only where it stands alone. */
const BACKSLASH_OR_SURROGATE = /\\(?:\\|ud[89a-f]..)/g;

/** JSON that strict parsers accept: a byte of a path that is not UTF-8 becomes U+FFFD. */
export function toJson(value: unknown): string {
  const json = JSON.stringify(value ?? null);
  if (!json.includes('\\ud')) return json;
  return json.replace(BACKSLASH_OR_SURROGATE, (escape) => (escape === '\\\\' ? escape : '\ufffd'));
}

export function jsonResponse(json: string, status = 200): Response {
  return new Response(json, { status, headers: { 'Content-Type': 'application/json' } });
}
