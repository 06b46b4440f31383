import type { BuiltInMiner, RefineType } from '../../src/model/built-in.js';

const OOXML = 'application/vnd.openxmlformats-officedocument';
const ODF = 'application/vnd.oasis.opendocument';

const OFFICE_PARTS: Readonly<Record<string, string>> = {
  'word/': `${OOXML}.wordprocessingml.document`,
  'xl/': `${OOXML}.spreadsheetml.sheet`,
  'ppt/': `${OOXML}.presentationml.presentation`,
};

const zip: RefineType = (file, named) => {
  const start = file.head.toString('latin1', 30, 200);
  const declared = /^mimetype.*?(application\/(epub\+zip|vnd\.oasis\.opendocument\.[a-z-]+))/s.exec(
    start,
  );
  if (declared) return declared[1];
  const directory = file.read(Math.max(0, file.size - 16_384), 16_384).toString('latin1');
  // A name starts 46 bytes into its entry of the central directory.
  // eslint-disable-next-line no-control-regex -- the entry's signature
  const part = /PK\x01\x02.{42}(word\/|xl\/|ppt\/)/s.exec(directory)?.[1];
  if (part) return OFFICE_PARTS[part];
  return named && /officedocument|opendocument|epub/.test(named) ? named : undefined;
};

export default {
  order: 80,
  reads: 'OOXML, OpenDocument and EPUB',
  ignoresFields: 'always',
  types: {
    'application/epub+zip': 'epub',
    [`${OOXML}.wordprocessingml.document`]: 'docx docm dotx dotm',
    [`${OOXML}.spreadsheetml.sheet`]: 'xlsx xlsm xlsb xltx xltm',
    [`${OOXML}.presentationml.presentation`]: 'pptx pptm ppsx ppsm potx potm',
    [`${ODF}.text`]: 'odt ott',
    [`${ODF}.spreadsheet`]: 'ods ots',
    [`${ODF}.presentation`]: 'odp otp',
    [`${ODF}.graphics`]: 'odg otg',
  },
  // eslint-disable-next-line no-control-regex -- signatures are bytes
  signatures: [[/^PK\x03\x04/, zip]],
  scribes: ['ooxml', 'odf', 'epub'].map((variant) => ({ name: 'embedded', variant })),
} satisfies BuiltInMiner;
