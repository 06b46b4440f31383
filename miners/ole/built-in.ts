import type { BuiltInMiner, RefineType } from '../../src/model/built-in.js';
import { CompoundFile } from '../lib/windows/compound-file.js';

/** The stream or folder that marks each format, in lower case. */
const MARKS: Readonly<Record<string, string>> = {
  worddocument: 'application/msword',
  workbook: 'application/vnd.ms-excel',
  book: 'application/vnd.ms-excel',
  'powerpoint document': 'application/vnd.ms-powerpoint',
  pp40: 'application/vnd.ms-powerpoint',
  visiodocument: 'application/vnd.visio',
  quill: 'application/vnd.ms-publisher',
  '__properties_version1.0': 'application/vnd.ms-outlook',
};

const compound: RefineType = (file, named) => {
  const { root } = new CompoundFile(file);
  const marked = Object.entries(MARKS).find(([name]) => root.has(name))?.[1];
  // An encrypted .docx is a compound file too, and only its name tells what it holds.
  return marked ?? named ?? 'application/x-ole-storage';
};

export default {
  order: 82,
  reads: 'Properties of .doc, .xls, .ppt and other compound files',
  text: { version: 1, hasMembers: true, otherTypes: ['application/vnd.ms-publisher'] },
  // Other formats are called .dot, .pot and .pub too, so those are known by their content only.
  types: {
    'application/msword': 'doc',
    'application/vnd.ms-excel': 'xls xlt xla',
    'application/vnd.ms-powerpoint': 'ppt pps',
    'application/vnd.visio': 'vsd',
    'application/vnd.ms-project': 'mpp',
  },
  // eslint-disable-next-line no-control-regex -- signatures are bytes
  signatures: [[/^\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1/, compound]],
} satisfies BuiltInMiner;
