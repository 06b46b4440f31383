import type { BuiltInMiner, RefineType } from '../../src/model/built-in.js';

const MOBI = 'application/x-mobipocket-ebook';

const palmBook: RefineType = ({ head }) =>
  head.toString('latin1', 60, 68) === 'BOOKMOBI' ? MOBI : undefined;

const jpeg2000: RefineType = (_, named) => (named === 'image/jpx' ? named : 'image/jp2');

export default {
  order: 150,
  reads: 'E-books, EPS, DjVu, fonts and other rare formats, through ExifTool',
  // Only types of which ExifTool tells something, with no Perl module beyond the standard ones.
  types: {
    [MOBI]: 'mobi azw azw3',
    'application/postscript': 'ps eps epsf',
    'application/x-indesign': 'indd indt',
    'application/dicom': 'dcm',
    'application/x-bittorrent': 'torrent',
    'application/x-shockwave-flash': 'swf',
    'application/vnd.rn-realmedia': 'rm rmvb',
    'font/ttf': 'ttf',
    'font/otf': 'otf',
    'font/collection': 'ttc',
    'font/woff': 'woff',
    'application/x-font-type1': 'pfa pfb',
    'image/vnd.djvu': 'djvu djv',
    'image/jp2': 'jp2',
    'image/jpx': 'jpx jpf',
    'image/x-jp2-codestream': 'j2k j2c',
    'image/jxr': 'jxr wdp',
    'image/x-xcf': 'xcf',
    'image/x-exr': 'exr',
    'image/x-dpx': 'dpx',
    'image/fits': 'fits',
    'image/bpg': 'bpg',
    'image/flif': 'flif',
    'image/vnd.zbrush.pcx': 'pcx',
    'image/x-portable-bitmap': 'pbm',
    'image/x-portable-graymap': 'pgm',
    'image/x-portable-pixmap': 'ppm',
    'image/x-paintshoppro': 'pspimage',
    'image/vnd.radiance': 'rgbe',
    'image/x-canon-crw': 'crw',
    'image/x-minolta-mrw': 'mrw',
    'image/x-sigma-x3f': 'x3f',
    'audio/x-pn-audibleaudio': 'aa',
    'audio/vnd.rn-realaudio': 'ra',
    'audio/x-dss': 'dss ds2',
    'application/mxf': 'mxf',
    'video/x-flv': 'flv',
    'video/x-dv': 'dv',
    'video/x-ms-wtv': 'wtv',
    'video/x-red-r3d': 'r3d',
  },
  /* eslint-disable no-control-regex -- signatures are bytes */
  signatures: [
    [/^[^\0]{1,31}\0/, palmBook],
    [/^\xc5\xd0\xd3\xc6/, 'application/postscript'],
    [/^\x06\x06\xed\xf5\xd8\x1d\x46\xe5/, 'application/x-indesign'],
    [/^\.RMF\0/, 'application/vnd.rn-realmedia'],
    [/^\0\x01\0\0\0[\x04-\x40].{6}[A-Za-z][\w/ ]{3}/s, 'font/ttf'],
    [/^OTTO\0/, 'font/otf'],
    [/^ttcf\0/, 'font/collection'],
    [/^wOFF.{4}\0/s, 'font/woff'],
    [/^AT&TFORM\0/, 'image/vnd.djvu'],
    [/^\0\0\0\fjP {2}\r\n/, jpeg2000],
    [/^\xff\x4f\xff\x51\0/, 'image/x-jp2-codestream'],
    [/^II\xbc\x01/, 'image/jxr'],
    [/^gimp xcf .{4}\0/, 'image/x-xcf'],
    [/^\x76\x2f\x31\x01/, 'image/x-exr'],
    [/^#\?(?:RADIANCE|RGBE)\n/, 'image/vnd.radiance'],
    [/^II\x1a\0\0\0HEAPCCDR/, 'image/x-canon-crw'],
    [/^\0MRM/, 'image/x-minolta-mrw'],
    [/^.{4}\x57\x90\x75\x36/s, 'audio/x-pn-audibleaudio'],
    [/^\.ra\xfd\0/, 'audio/vnd.rn-realaudio'],
    [/^FLV\x01/, 'video/x-flv'],
  ],
  /* eslint-enable no-control-regex */
  textSignatures: [[/^%!PS-Adobe-/, 'application/postscript']],
} satisfies BuiltInMiner;
