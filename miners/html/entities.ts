import { createRequire } from 'node:module';
import { decodeUtf8OrLegacy } from '../../src/text/decode.js';

/** Runs of names by the code point of the first. Below 256 they need no semicolon. */
const RUNS: Record<number, string> = {
  34: 'quot',
  38: 'amp',
  60: 'lt',
  62: 'gt',
  160: `nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn
    sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave
    Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml
    ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN
    szlig agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc euml igrave iacute
    icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave uacute ucirc uuml
    yacute thorn yuml`,
  945: `alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho
    sigmaf sigma tau upsilon phi chi psi omega`,
  8211: 'ndash mdash',
  8216: 'lsquo rsquo sbquo',
  8220: 'ldquo rdquo bdquo',
  8226: 'bull',
  8230: 'hellip',
  8249: 'lsaquo rsaquo',
  8364: 'euro',
  8482: 'trade',
};

const USUAL = new Map(
  Object.entries(RUNS).flatMap(([first, names]) =>
    names.split(/\s+/).map((name, step) => [name, String.fromCharCode(+first + step)] as const),
  ),
);

let library: typeof import('htmlparser2') | undefined;

/** htmlparser2 knows all 2,000 names, but takes as long to load as 200 pages take to mine. */
function decodeRare(entity: string): string {
  library ??= createRequire(import.meta.url)('htmlparser2') as typeof import('htmlparser2');
  let decoded = '';
  new library.Parser({ ontext: (text) => (decoded += text) }).end(entity);
  return decoded;
}

function characterAt(point: number): string {
  // Browsers read the numbers of control codes as Windows-1252.
  if (point >= 0x80 && point < 0xa0) return decodeUtf8OrLegacy(Buffer.of(point));
  return point > 0 && point <= 0x10ffff ? String.fromCodePoint(point).toWellFormed() : '\ufffd';
}

const ENTITY = /&(?:#(\d+|x[\da-f]+);?|([a-z][a-z\d]{1,31})([;=]?))/gi;

export function decodeEntities(text: string): string {
  if (!text.includes('&')) return text;
  return text.replace(ENTITY, (entity, number?: string, name: string = '', end?: string) => {
    if (number) return characterAt(Number(`0${number}`));
    const usual = USUAL.get(name);
    if (end === ';') return usual ?? (name === 'apos' ? "'" : decodeRare(entity));
    // `&copy=1` is part of a URL.
    return usual && usual <= '\xff' && end !== '=' ? usual : entity;
  });
}
