/** The token of a link that ends in `#token=TOKEN`, or the text itself if it could be a token. */
export function tokenIn(text: string): string | undefined {
  const token = /#token=([^\s&"']+)/.exec(text)?.[1] ?? text.trim();
  return /^[\w.~+/=%-]+$/.test(token) ? token : undefined;
}
