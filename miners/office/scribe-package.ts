/** Writes fields into the zip archive of an OOXML, OpenDocument or EPUB file. */
import { closeSync, openSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { osPath } from '../../src/fs/paths.js';
import { decline, declineForSidecar } from '../../src/model/changes.js';
import type { Limits } from '../../src/model/limits.js';
import type { EditedFile, FieldChanges } from '../../src/model/scribe.js';
import type { Bytes } from '../lib/binary/bytes.js';
import { bytesOfDescriptor } from '../lib/binary/descriptor.js';
import { checkSound } from '../lib/exiftool/verify-rewrite.js';
import { childOf, Parts } from './parts.js';
import { editProperties } from './scribe-properties.js';
import type { PropertyFormat } from './scribe-properties.js';
import { CORE, DC, EPUB_PROPERTIES, ODF_PROPERTIES, OOXML_PROPERTIES } from './scribe-tags.js';
import { XmlEdit } from './scribe-xml.js';
import type { NewElement } from './scribe-xml.js';
import { rangeOf, readArchive, rewritten } from './scribe-zip.js';
import type { Archive } from './scribe-zip.js';
import { Zip } from './zip.js';

const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';
const PACKAGE = 'http://schemas.openxmlformats.org/package/2006';
const ODF = 'urn:oasis:names:tc:opendocument:xmlns';
const SIGNATURES = /^(?:_xmlsignatures\/.*\.xml|META-INF\/(?:document)?signatures\.xml)$/i;

/** A part that lists the others, and its entry for the properties. */
interface Register {
  name: string;
  /** Its text where the package lacks it. */
  blank?: string;
  entry: NewElement;
}

interface PackageFormat extends PropertyFormat {
  /** The name of the part that holds the properties, or is to hold them. */
  partOf: (parts: Parts) => string | undefined;
  /** That part without any property, for a package that lacks it. */
  blank?: string;
  registers?: (part: string) => Register[];
}

const OOXML: PackageFormat = {
  table: OOXML_PROPERTIES,
  // This spelling stands for a character, so a text that has it needs its underscore spelled.
  encode: (text) => text.replace(/_(?=x[\da-f]{4}_)/gi, '_x005F_'),
  partOf: (parts) =>
    parts
      .xml('_rels/.rels')
      ?.children.find(({ attributes }) => attributes.Type?.endsWith('/core-properties'))
      ?.attributes.Target?.replace(/^\.?\//, '') ?? 'docProps/core.xml',
  blank: `<cp:coreProperties xmlns:cp="${CORE}" xmlns:dc="${DC}"/>`,
  registers: (part): Register[] => [
    {
      name: '[Content_Types].xml',
      entry: {
        name: 'Override',
        attributes: {
          PartName: `/${part}`,
          ContentType: 'application/vnd.openxmlformats-package.core-properties+xml',
        },
      },
    },
    {
      name: '_rels/.rels',
      blank: `<Relationships xmlns="${PACKAGE}/relationships"/>`,
      entry: {
        name: 'Relationship',
        attributes: {
          Target: part,
          Id: 'coreProperties',
          Type: `${PACKAGE}/relationships/metadata/core-properties`,
        },
      },
    },
  ],
};

const OPEN_DOCUMENT: PackageFormat = {
  table: ODF_PROPERTIES,
  parent: 'meta',
  partOf: () => 'meta.xml',
  blank: `<office:document-meta xmlns:office="${ODF}:office:1.0" office:version="1.2"><office:meta/></office:document-meta>`,
  registers: (part) => [
    {
      name: 'META-INF/manifest.xml',
      entry: {
        name: 'file-entry',
        attributes: { 'manifest:full-path': part, 'manifest:media-type': 'text/xml' },
      },
    },
  ],
};

const EPUB: PackageFormat = {
  table: EPUB_PROPERTIES,
  parent: 'metadata',
  partOf: (parts) =>
    childOf(parts.xml('META-INF/container.xml'), 'rootfiles')
      ?.children.map(({ attributes }) => attributes['full-path'] ?? '')
      .find((name) => parts.zip.has(name)),
};

const FORMATS = { ooxml: OOXML, odf: OPEN_DOCUMENT, epub: EPUB };

/** Declines unless the draft has every member that was not written, header and data alike. */
function checkMembers(file: Bytes, old: Archive, draft: Bytes, written: Set<string>): void {
  const { members } = readArchive(draft);
  for (const [at, { name, start, end }] of old.members.entries()) {
    if (written.has(name)) continue;
    const copy = members[at];
    const chunks = rangeOf(draft, copy?.start ?? 0, copy?.end ?? 0);
    for (const chunk of rangeOf(file, start, end)) {
      const { done, value } = chunks.next() as IteratorResult<Buffer, undefined>;
      if (done || !chunk.equals(value)) decline(`rewriting it would alter ${name}`);
    }
  }
}

export async function writePackage(
  file: EditedFile,
  changes: FieldChanges,
  kind: keyof typeof FORMATS,
  limits: Limits,
): Promise<void> {
  checkSound(file);
  const [format, archive] = [FORMATS[kind], readArchive(file)];
  const parts = new Parts(new Zip(file, limits.block), limits);
  const names = archive.members.map(({ name }) => name);
  const isSigned = (name: string): boolean =>
    SIGNATURES.test(name) && parts.zip.read(name).includes('SignatureValue');
  if (!file.isChosen && names.some(isSigned))
    declineForSidecar('it is signed, and a change would break the signature');

  const spelled = (name: string): string =>
    names.find((one) => one.replaceAll('\\', '/').toLowerCase() === name.toLowerCase()) ?? name;
  const read = (name: string, blank: string | undefined): Buffer =>
    parts.zip.has(name) || !blank ? parts.zip.read(name) : Buffer.from(DECLARATION + blank);
  const part = format.partOf(parts) ?? decline('it names no part for its properties');
  const { bytes, alsoChanged } = editProperties(read(part, format.blank), changes, format, limits);
  const contents = new Map([[spelled(part), bytes]]);
  for (const { name, blank, entry } of (!parts.zip.has(part) && format.registers?.(part)) || []) {
    const xml = new XmlEdit(read(name, blank), undefined, limits);
    const isListed = xml.parent.children.some(({ attributes }) =>
      Object.values(attributes).some((value) => value.replace(/^\.?\//, '') === part),
    );
    if (isListed) continue;
    xml.add(entry);
    contents.set(spelled(name), xml.toBuffer());
    alsoChanged.push({ tag: `${name}:${entry.name}`, old: null, new: part });
  }

  await file.rewrite(async (draft) => {
    await writeFile(osPath(draft), rewritten(file, archive, contents));
    const fd = openSync(osPath(draft), 'r');
    try {
      checkMembers(file, archive, bytesOfDescriptor(fd), new Set(contents.keys()));
    } finally {
      closeSync(fd);
    }
  });
  file.reportChanged(alsoChanged);
}
