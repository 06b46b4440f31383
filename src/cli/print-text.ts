import type { TextSection } from '../model/document-text.js';
import { print, printable, printJson } from './terminal.js';

/** Like `printable`, but lines and tabs stay what they are. */
const printableText = (text: string): string =>
  text.replaceAll('\r\n', '\n').replace(/[^\n\t]+/g, printable);

/** Prints a document's text, with a line before each page and member. Says whether it had any. */
export async function printText(sections: AsyncIterable<TextSection>): Promise<boolean> {
  let last: TextSection | undefined;
  const endOfLine = (): string => (last && !last.text.endsWith('\n') ? '\n' : '');
  for await (const section of sections) {
    const { page, part, text } = section;
    const place = [part, page && `page ${page}`].filter(Boolean).join(', ');
    const isNewPlace = page !== last?.page || part !== last?.part;
    const heading = `${endOfLine()}--- ${printable(place || 'the file itself')} ---\n`;
    await print((isNewPlace ? heading : '') + printableText(text));
    last = section;
  }
  await print(endOfLine());
  return last !== undefined;
}

/** The same as a line of JSON for each section. */
export async function printSections(
  file: string,
  sections: AsyncIterable<TextSection>,
): Promise<boolean> {
  let hasText = false;
  for await (const section of sections) {
    await printJson({ file: file.toWellFormed(), ...section });
    hasText = true;
  }
  return hasText;
}
