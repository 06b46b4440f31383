import { BUILT_IN_MINERS } from '../../config/registry/built-ins.js';
import type { MinedFile } from '../../model/miner.js';
import { wideEncodingOf } from '../../text/decode.js';
import { mayBeOtherText, mimeOfExtension, UNKNOWN_MIME } from './extensions.js';
import { mimeOfSignature, mimeOfTextSignature } from './signatures.js';

/** What may come before the root element: a mark, the declaration, comments, processing instructions. */
const PROLOGUE = /^(?:\s|\xef\xbb\xbf|\xff\xfe|\xfe\xff|<\?[^>]*>|<!--[^]*?-->)*/;

const ROOTS = [...BUILT_IN_MINERS.values()].flatMap(({ rootElements = [] }) => rootElements);

function mimeOfText(head: Buffer, named: string | undefined): string {
  const bytes = head.toString('latin1', 0, 2048);
  const start = wideEncodingOf(head) ? bytes.replaceAll('\0', '') : bytes;
  const root = start.replace(PROLOGUE, '');
  const marked = ROOTS.find(([pattern]) => pattern.test(root))?.[1];
  // eslint-disable-next-line no-control-regex -- these control codes mark a binary file
  const isText = start.length > 0 && !/[\0-\x08\x0e-\x19\x1c-\x1f]/.test(start);
  if (marked && named !== 'text/markdown') return marked;
  return (
    named ?? (!isText ? UNKNOWN_MIME : start.startsWith('<?xml') ? 'application/xml' : 'text/plain')
  );
}

/** The type that the content shows; else that of the extension. */
export function detectMime(file: Pick<MinedFile, 'head' | 'extension' | 'size' | 'read'>): string {
  const named = mimeOfExtension(file.extension);
  return (
    mimeOfSignature(file, named) ??
    (mayBeOtherText(file.extension) ? mimeOfTextSignature(file, named) : undefined) ??
    mimeOfText(file.head, named)
  );
}
