import type { BuiltInMiner, RefineType } from '../../src/model/built-in.js';

const OOXML = 'application/vnd.openxmlformats-officedocument';
const ODF = 'application/vnd.oasis.opendocument';
const MS = 'application/vnd.ms';

/** The types whose parts lie in each folder, the usual one first. The extension tells them apart. */
const OOXML_FAMILIES: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  word: {
    [`${OOXML}.wordprocessingml.document`]: 'docx',
    [`${OOXML}.wordprocessingml.template`]: 'dotx',
    [`${MS}-word.document.macroEnabled.12`]: 'docm',
    [`${MS}-word.template.macroEnabled.12`]: 'dotm',
  },
  xl: {
    [`${OOXML}.spreadsheetml.sheet`]: 'xlsx',
    [`${OOXML}.spreadsheetml.template`]: 'xltx',
    [`${MS}-excel.sheet.macroEnabled.12`]: 'xlsm',
    [`${MS}-excel.sheet.binary.macroEnabled.12`]: 'xlsb',
    [`${MS}-excel.template.macroEnabled.12`]: 'xltm',
    [`${MS}-excel.addin.macroEnabled.12`]: 'xlam',
  },
  ppt: {
    [`${OOXML}.presentationml.presentation`]: 'pptx',
    [`${OOXML}.presentationml.slideshow`]: 'ppsx',
    [`${OOXML}.presentationml.template`]: 'potx',
    [`${MS}-powerpoint.presentation.macroEnabled.12`]: 'pptm',
    [`${MS}-powerpoint.slideshow.macroEnabled.12`]: 'ppsm',
    [`${MS}-powerpoint.template.macroEnabled.12`]: 'potm',
    [`${MS}-powerpoint.addin.macroEnabled.12`]: 'ppam',
  },
  visio: {
    [`${MS}-visio.drawing`]: 'vsdx',
    [`${MS}-visio.stencil`]: 'vssx',
    [`${MS}-visio.template`]: 'vstx',
    [`${MS}-visio.drawing.macroEnabled.12`]: 'vsdm',
    [`${MS}-visio.stencil.macroEnabled.12`]: 'vssm',
    [`${MS}-visio.template.macroEnabled.12`]: 'vstm',
  },
};

const KEYNOTE = 'application/vnd.apple.keynote';

const ZIP_TYPES: Readonly<Record<string, string>> = {
  ...Object.fromEntries(Object.values(OOXML_FAMILIES).flatMap((types) => Object.entries(types))),
  [`${MS}-xpsdocument`]: 'xps',
  'application/oxps': 'oxps',
  'application/epub+zip': 'epub',
  [`${ODF}.text`]: 'odt',
  [`${ODF}.text-template`]: 'ott',
  [`${ODF}.text-master`]: 'odm',
  [`${ODF}.text-web`]: 'oth',
  [`${ODF}.spreadsheet`]: 'ods',
  [`${ODF}.spreadsheet-template`]: 'ots',
  [`${ODF}.presentation`]: 'odp',
  [`${ODF}.presentation-template`]: 'otp',
  [`${ODF}.graphics`]: 'odg',
  [`${ODF}.graphics-template`]: 'otg',
  [`${ODF}.formula`]: 'odf',
  'application/vnd.sun.xml.writer': 'sxw',
  'application/vnd.sun.xml.calc': 'sxc',
  'application/vnd.sun.xml.impress': 'sxi',
  'application/vnd.sun.xml.draw': 'sxd',
  'application/vnd.apple.pages': 'pages',
  'application/vnd.apple.numbers': 'numbers',
  [KEYNOTE]: 'kth',
};

const DECLARED =
  /^mimetype.*?(application\/(epub\+zip|vnd\.(oasis\.opendocument|sun\.xml)\.[a-z.-]+))/s;

const zip: RefineType = (file, named) => {
  const declared = DECLARED.exec(file.head.toString('latin1', 30, 200));
  if (declared) return declared[1];
  const directory = file.read(Math.max(0, file.size - 16_384), 16_384).toString('latin1');
  // A name starts 46 bytes into its entry of the central directory.
  // eslint-disable-next-line no-control-regex -- the entry's signature
  const folder = /PK\x01\x02.{42}(word|xl|ppt|visio)\//s.exec(directory)?.[1];
  const family = OOXML_FAMILIES[folder ?? ''];
  if (family) return named && named in family ? named : Object.keys(family)[0];
  if (named && named in ZIP_TYPES) return named;
  // Keys and licences are called .key too, so that extension alone gives no type.
  return file.extension === 'key' ? KEYNOTE : undefined;
};

export default {
  order: 80,
  reads: 'OOXML, OpenDocument, iWork and EPUB',
  text: { version: 1, hasMembers: true },
  ignoresFields: 'always',
  types: {
    ...ZIP_TYPES,
    [`${ODF}.text-flat-xml`]: 'fodt',
    [`${ODF}.spreadsheet-flat-xml`]: 'fods',
    [`${ODF}.presentation-flat-xml`]: 'fodp',
    [`${ODF}.graphics-flat-xml`]: 'fodg',
  },
  // eslint-disable-next-line no-control-regex -- signatures are bytes
  signatures: [[/^PK\x03\x04/, zip]],
  scribes: ['ooxml', 'odf', 'epub'].map((variant) => ({ name: 'embedded', variant })),
} satisfies BuiltInMiner;
