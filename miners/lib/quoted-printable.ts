/** `text` has one character for each byte. */
export function fromQuotedPrintable(text: string): Buffer {
  const decoded = text.replace(/=(?:([\da-f]{2})|[ \t]*\r{0,3}\n|\r?$)/gi, (_all, code?: string) =>
    code ? String.fromCharCode(parseInt(code, 16)) : '',
  );
  return Buffer.from(decoded, 'latin1');
}
