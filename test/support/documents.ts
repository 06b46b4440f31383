// Builders of small, valid PDF and office files.
import { createCipheriv, createHash } from 'node:crypto';
import { deflateSync } from 'node:zlib';
import { zipSync } from 'fflate';

const latin1 = (text) => Buffer.from(text, 'latin1');
const escapeXml = (text) => String(text).replace(/[&<"]/g, (char) => `&#${char.charCodeAt(0)};`);
const elements = (values) =>
  Object.entries(values)
    .flatMap(([name, value]) => [value].flat().map((v) => `<${name}>${escapeXml(v)}</${name}>`))
    .join('');

const DC = 'xmlns:dc="http://purl.org/dc/elements/1.1/"';

/** An XMP packet whose Dublin Core properties are all lists. */
export function xmpPacket(properties) {
  const lists = Object.entries(properties).map(([name, values]) => {
    const kind = { title: 'Alt', description: 'Alt', creator: 'Seq' }[name] ?? 'Bag';
    return `<dc:${name}><rdf:${kind}>${elements({ 'rdf:li': values })}</rdf:${kind}></dc:${name}>`;
  });
  return `<x:xmpmeta xmlns:x="adobe:ns:meta/">
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description rdf:about="" ${DC}>${lists.join('')}</rdf:Description></rdf:RDF></x:xmpmeta>`;
}

/** A stream object. PDF source is held as Latin-1 text throughout. */
export const pdfStream = (entries, data) =>
  `<< ${entries} /Length ${data.length} >>\nstream\n${data.toString('latin1')}\nendstream`;

const body = (number, source) => `${number} 0 obj\n${source}\nendobj\n`;

function withTable(text, objects, trailer) {
  let table = 'xref\n0 1\n0000000000 65535 f \n';
  for (const [number, source] of Object.entries(objects)) {
    const entry = source
      ? `${String(text.length).padStart(10, '0')} 00000 n`
      : '0000000000 00001 f';
    table += `${number} 1\n${entry} \n`;
    if (source) text += body(number, source);
  }
  return `${text}${table}trailer\n<< ${trailer} >>\nstartxref\n${text.length}\n%%EOF\n`;
}

const [CONTAINER, XREF_STREAM, ENCRYPT] = [90, 91, 92];

function withStreams(text, objects, trailer, seal) {
  const rows = new Map();
  let [header, members, count] = ['', '', 0];
  const place = (number, source) => {
    rows.set(+number, [1, text.length, 0]);
    text += body(number, source);
  };
  for (const [number, source] of Object.entries(objects)) {
    if (source.endsWith('endstream') || +number === ENCRYPT) place(number, source);
    else {
      rows.set(+number, [2, CONTAINER, count++]);
      header += `${number} ${members.length} `;
      members += `${source}\n`;
    }
  }
  const packed = seal(deflateSync(latin1(header + members)), CONTAINER);
  const layout = `/N ${count} /First ${header.length}`;
  place(CONTAINER, pdfStream(`/Type /ObjStm ${layout} /Filter /FlateDecode`, packed));
  rows.set(XREF_STREAM, [1, text.length, 0]);
  let above = Buffer.alloc(5);
  const filtered = Array.from({ length: 100 }, (_, number) => {
    const [type, value, index] = rows.get(number) ?? [0, 0, 0];
    const row = Buffer.of(type, value >> 16, value >> 8, value, index);
    const difference = row.map((byte, at) => byte - above[at]);
    above = row;
    return Buffer.of(2, ...difference);
  });
  const start = text.length;
  const coding = '/W [1 3 1] /Filter /FlateDecode /DecodeParms << /Predictor 12 /Columns 5 >>';
  const data = deflateSync(Buffer.concat(filtered));
  place(XREF_STREAM, pdfStream(`/Type /XRef ${trailer} ${coding}`, data));
  return `${text}startxref\n${start}\n%%EOF\n`;
}

const PAD = Buffer.from('28bf4e5e4e758a4164004e56fffa01082e2e00b6d0683e802f0ca9fe6453697a', 'hex');
const ID = Buffer.alloc(16, 7);
const hex = (bytes) => `<${bytes.toString('hex')}>`;
const hash = (name, ...parts) => createHash(name).update(Buffer.concat(parts)).digest();

function rc4(key, data) {
  const s = [...Array(256).keys()];
  for (let i = 0, j = 0; i < 256; i++) {
    j = (j + s[i] + key[i % key.length]) % 256;
    [s[i], s[j]] = [s[j], s[i]];
  }
  let [i, j] = [0, 0];
  return Buffer.from(data).map((byte) => {
    j = (j + s[(i = (i + 1) % 256)]) % 256;
    [s[i], s[j]] = [s[j], s[i]];
    return byte ^ s[(s[i] + s[j]) % 256];
  });
}

function aes(key, vector, data, isPadded) {
  const cipher = createCipheriv(`aes-${key.length * 8}-cbc`, key, vector).setAutoPadding(isPadded);
  return Buffer.concat([cipher.update(data), cipher.final()]);
}

const sealAes = (key, data) => Buffer.concat([ID, aes(key, ID, data, true)]);
const cryptFilter = (method) => `/CF << /StdCF << /CFM /${method} >> >> /StmF /StdCF /StrF /StdCF`;

function modernSecurity(revision, password) {
  function salted(salt) {
    let k = hash('sha256', password, salt);
    for (let round = 1; revision === 6; round++) {
      const repeated = Buffer.concat(Array(64).fill([password, k]).flat());
      const e = aes(k.subarray(0, 16), k.subarray(16, 32), repeated, false);
      k = hash(['sha256', 'sha384', 'sha512'][BigInt(`0x${e.toString('hex', 0, 16)}`) % 3n], e);
      if (round >= 64 && e.at(-1) <= round - 32) break;
    }
    return k.subarray(0, 32);
  }
  const [key, checkSalt, keySalt] = [Buffer.alloc(32, 9), Buffer.alloc(8, 1), Buffer.alloc(8, 2)];
  const user = Buffer.concat([salted(checkSalt), checkSalt, keySalt]);
  const wrapped = hex(aes(salted(keySalt), Buffer.alloc(16), key, false));
  const permissions = aes(key, Buffer.alloc(16), latin1('\xfc\xff\xff\xff\0\0\0\0Tadb....'), false);
  const owner = `/O ${hex(Buffer.alloc(48))} /OE ${wrapped} /Perms ${hex(permissions)}`;
  return {
    settings: `/V 5 /Length 256 ${cryptFilter('AESV3')} /U ${hex(user)} /UE ${wrapped} ${owner}`,
    seal: (data) => sealAes(key, data),
  };
}

function legacySecurity(revision, password) {
  const owner = Buffer.alloc(32, 3);
  const padded = Buffer.concat([password, PAD], 32);
  let key = hash('md5', padded, owner, latin1('\xfc\xff\xff\xff'), ID);
  if (revision === 2) key = key.subarray(0, 5);
  else for (let round = 0; round < 50; round++) key = hash('md5', key);
  let user = rc4(key, revision === 2 ? PAD : hash('md5', PAD, ID));
  for (let round = 1; revision > 2 && round < 20; round++) {
    const roundKey = key.map((byte) => byte ^ round);
    user = rc4(roundKey, user);
  }
  const version = { 2: '1', 3: '2 /Length 128', 4: `4 /Length 128 ${cryptFilter('AESV2')}` };
  return {
    settings: `/V ${version[revision]} /O ${hex(owner)} /U ${hex(Buffer.concat([user], 32))}`,
    seal(data, number) {
      const own = [key, Buffer.of(number, 0, 0, 0, 0)];
      if (revision === 4) return sealAes(hash('md5', ...own, latin1('sAlT')), data);
      return rc4(hash('md5', ...own).subarray(0, key.length + 5), data);
    },
  };
}

const PDF_TRAILER = `/Size 100 /Root 1 0 R /Info 3 0 R /ID [${hex(ID)} ${hex(ID)}]`;

/**
 * A PDF of up to 80 pages whose object 3 is Info and object 4 is XMP. `objects` adds or replaces
 * objects, as PDF source. `compressed` uses object and cross-reference streams. `revision`, from
 * 2 to 6, encrypts it.
 */
export function pdf(options = {}) {
  const { info = {}, xmp, pages = 1, objects, compressed, revision, password = '' } = options;
  const security = revision >= 5 ? modernSecurity : legacySecurity;
  const { settings, seal = (data) => data } = revision ? security(revision, latin1(password)) : {};
  const entries = Object.entries(info).map(([key, text]) => {
    const bytes = Buffer.from(`\ufeff${text}`, 'utf16le').swap16();
    return `/${key} ${hex(compressed ? bytes : seal(bytes, 3))}`;
  });
  const kids = Array.from({ length: pages }, (_, page) => 10 + page);
  const leaf = '<< /Type /Page /Parent 2 0 R /MediaBox [0 0 200 200] >>';
  const all = {
    1: `<< /Type /Catalog /Pages 2 0 R ${xmp || objects?.[4] ? '/Metadata 4 0 R' : ''} >>`,
    2: `<< /Type /Pages /Count ${pages} /Kids [${kids.map((kid) => `${kid} 0 R`).join(' ')}] >>`,
    3: `<< ${entries.join(' ')} >>`,
    ...(xmp && { 4: pdfStream('/Type /Metadata /Subtype /XML', seal(Buffer.from(xmp), 4)) }),
    ...Object.fromEntries(kids.map((kid) => [kid, leaf])),
    ...(revision && { [ENCRYPT]: `<< /Filter /Standard /R ${revision} /P -4 ${settings} >>` }),
    ...objects,
  };
  const trailer = `${PDF_TRAILER} ${revision ? `/Encrypt ${ENCRYPT} 0 R` : ''}`;
  return latin1((compressed ? withStreams : withTable)('%PDF-1.7\n', all, trailer, seal));
}

/** Appends an incremental update. An object given as null is deleted. */
export function updatedPdf(original, objects, link = 'Prev') {
  const text = original.toString('latin1');
  const previous = /(\d+)\n%%EOF\n$/.exec(text)[1];
  return latin1(withTable(text, objects, `${PDF_TRAILER} /${link} ${previous}`));
}

/** A zip archive of texts or bytes by name. */
export function zip(entries) {
  const files = Object.entries(entries).map(([name, content]) => [
    name,
    [Buffer.from(content), { level: name === 'mimetype' ? 0 : 6, mtime: '2020-01-01' }],
  ]);
  return Buffer.from(zipSync(Object.fromEntries(files)));
}

const OPC = 'http://schemas.openxmlformats.org/package/2006';
const OFFICE = 'http://schemas.openxmlformats.org/officeDocument/2006';

/** A Word document. `core` is keyed by qualified name; `parts` adds or replaces entries. */
export function docx({ core = {}, app = {}, custom = {}, parts = {} } = {}) {
  const named = Object.entries(custom).map(
    ([name, text]) => `<property name="${name}">${elements({ 'vt:lpwstr': text })}</property>`,
  );
  const main = 'application/vnd.openxmlformats-officedocument.wordprocessingml.document.main+xml';
  return zip({
    '[Content_Types].xml': `<Types xmlns="${OPC}/content-types">
      <Override PartName="/word/document.xml" ContentType="${main}"/></Types>`,
    '_rels/.rels': `<Relationships xmlns="${OPC}/relationships"><Relationship Id="r1"
      Type="${OFFICE}/relationships/officeDocument" Target="word/document.xml"/></Relationships>`,
    'docProps/core.xml': `<cp:coreProperties xmlns:cp="${OPC}/metadata/core-properties" ${DC}
      xmlns:dcterms="http://purl.org/dc/terms/">${elements(core)}</cp:coreProperties>`,
    'docProps/app.xml': `<Properties xmlns="${OFFICE}/extended-properties">
      ${elements(app)}</Properties>`,
    'docProps/custom.xml': `<Properties xmlns="${OFFICE}/custom-properties"
      xmlns:vt="${OFFICE}/docPropsVTypes">${named.join('')}</Properties>`,
    'word/document.xml':
      '<document xmlns="http://schemas.openxmlformats.org/wordprocessingml/2006/main"/>',
    ...parts,
  });
}

const ODF = 'urn:oasis:names:tc:opendocument:xmlns';

/** The `meta.xml` of an OpenDocument file, around the given XML. */
export const odfMeta = (xml) =>
  `<?xml version="1.0"?><office:document-meta xmlns:office="${ODF}:office:1.0" ${DC}
    xmlns:meta="${ODF}:meta:1.0"><office:meta>${xml}</office:meta></office:document-meta>`;

export const odt = (xml, parts = {}) =>
  zip({ mimetype: 'application/vnd.oasis.opendocument.text', 'meta.xml': odfMeta(xml), ...parts });

/** A book whose package document has the given XML as its metadata. */
export const epub = (xml, parts = {}) =>
  zip({
    mimetype: 'application/epub+zip',
    'META-INF/container.xml': `<container xmlns="urn:oasis:names:tc:opendocument:xmlns:container">
      <rootfiles><rootfile full-path="book/package.opf"/></rootfiles></container>`,
    'book/package.opf': `<package xmlns="http://www.idpf.org/2007/opf" version="3.0">
      <metadata ${DC} xmlns:opf="http://www.idpf.org/2007/opf">${xml}</metadata>
      <manifest/><spine/></package>`,
    ...parts,
  });
