import { Parser } from 'htmlparser2';

/** Browsers also stop nesting at about this depth. */
const DEEPEST = 512;

/**
 * For markup that may never close its tags, as in a generated log. htmlparser2 goes through all open
 * elements at each tag, so this one forgets those that are far from both the root and the tag.
 */
export class MarkupParser extends Parser {
  override onopentagname(start: number, end: number): void {
    const { stack } = this as unknown as { stack: string[] };
    if (stack.length >= DEEPEST) stack.splice(DEEPEST / 4, DEEPEST / 2);
    super.onopentagname(start, end);
  }
}
