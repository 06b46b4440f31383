/** How a user's file is handed to a browser, so that nothing in it runs with the page's rights. */

const INERT = "default-src 'none'; frame-ancestors 'self'";

/** A browser shows these by itself, and runs nothing of them. */
const MEDIA = /^(?:image|audio|video)\/[\w.-]+$/;
/** What could be a page, or a script or style of the page's own. */
const TEXT = /^text\/|^message\/|script|[/+](?:x?html|xml|json)$/;

function presentationOf(mime: string): { type: string; isShown: boolean; policy: string } {
  const sandboxed = `sandbox; ${INERT}`;
  // Chromium does not start its PDF viewer in a sandbox. The viewer has an origin of its own.
  if (mime === 'application/pdf')
    return { type: mime, isShown: true, policy: `${INERT}; object-src 'self'` };
  if (MEDIA.test(mime)) {
    // The browser's own page around it must be able to fetch it with the cookie.
    const viewer = "img-src 'self'; media-src 'self'; style-src 'unsafe-inline'";
    return { type: mime, isShown: true, policy: `sandbox allow-same-origin; ${INERT}; ${viewer}` };
  }
  // As an `img` it runs nothing, and opened by itself it is saved.
  if (mime === 'image/svg+xml') return { type: mime, isShown: false, policy: sandboxed };
  if (TEXT.test(mime))
    return { type: 'text/plain; charset=utf-8', isShown: true, policy: sandboxed };
  const type = /^(?:application|font|model)\/[\w.+-]+$/.test(mime)
    ? mime
    : 'application/octet-stream';
  return { type, isShown: false, policy: sandboxed };
}

/** RFC 6266: the name in UTF-8, and a plain one for clients that know no better. */
function fileNameOf(name: string): string {
  const safe = name.toWellFormed().replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, '_');
  const plain = safe.replace(/[^ -~]|["\\%]/gu, '_');
  const encoded = encodeURIComponent(safe).replace(
    /['()*]/g,
    (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`,
  );
  return `filename="${plain}"; filename*=UTF-8''${encoded}`;
}

export function contentHeaders(
  name: string,
  mime: string,
  isDownload: boolean,
): Record<string, string> {
  const { type, isShown, policy } = presentationOf(mime);
  return {
    'Content-Type': type,
    'Content-Disposition': `${isShown && !isDownload ? 'inline' : 'attachment'}; ${fileNameOf(name)}`,
    'Content-Security-Policy': policy,
  };
}

export interface ByteRange {
  start: number;
  /** Just past the last byte. */
  end: number;
}

/** RFC 9110 lets a server send the whole file for several ranges, or for one that it cannot read. */
export function rangeOf(header: string | undefined, size: number): ByteRange | 'whole' | 'outside' {
  const [, first = '', last = ''] = /^bytes=\s*(\d*)-(\d*)$/i.exec(header ?? '') ?? [];
  if (first === '' && (last === '' || size === 0)) return 'whole';
  if (first !== '' && last !== '' && Number(last) < Number(first)) return 'whole';
  const start = first === '' ? Math.max(0, size - Number(last)) : Number(first);
  const end = first === '' || last === '' ? size : Math.min(Number(last) + 1, size);
  return start < end ? { start, end } : 'outside';
}
