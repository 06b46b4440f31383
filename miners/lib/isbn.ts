const ISBN = /^(?:urn:)?(?:isbn(?:-1[03])?[:\s]*)?((?:97[89][- ]?)?(?:\d[- ]?){9}[\dx])$/i;

function hasRightCheckDigit(isbn: string): boolean {
  const digits = Array.from(isbn, (digit) => (digit === 'X' ? 10 : Number(digit)));
  const isShort = digits.length === 10;
  const weightAt = (at: number): number => (isShort ? 10 - at : 1 + 2 * (at % 2));
  return (
    digits.reduce((sum, digit, at) => sum + digit * weightAt(at), 0) % (isShort ? 11 : 10) === 0
  );
}

/** The first identifier that is an ISBN, without its hyphens. A bare number counts if its check digit is right. */
export function isbnAmong(identifiers: unknown): string | undefined {
  for (const identifier of [identifiers].flat()) {
    if (typeof identifier !== 'string') continue;
    const isbn = ISBN.exec(identifier)?.[1]?.replace(/[- ]/g, '').toUpperCase();
    if (isbn && (/isbn/i.test(identifier) || hasRightCheckDigit(isbn))) return isbn;
  }
  return undefined;
}
