const ADOBE = 'ns.adobe.com';

/** The usual prefix of each well-known namespace, by its URI less scheme and final `/` or `#`. */
const PREFIXES = new Map(
  Object.entries({
    rdf: 'www.w3.org/1999/02/22-rdf-syntax-ns',
    dc: 'purl.org/dc/elements/1.1 purl.org/dc/elements/1.0',
    dcterms: 'purl.org/dc/terms',
    xmp: `${ADOBE}/xap/1.0`,
    xmpRights: `${ADOBE}/xap/1.0/rights`,
    xmpMM: `${ADOBE}/xap/1.0/mm`,
    xmpBJ: `${ADOBE}/xap/1.0/bj`,
    xmpTPg: `${ADOBE}/xap/1.0/t/pg`,
    xmpDM: `${ADOBE}/xmp/1.0/DynamicMedia`,
    xmpNote: `${ADOBE}/xmp/note`,
    pdf: `${ADOBE}/pdf/1.3`,
    pdfx: `${ADOBE}/pdfx/1.3`,
    photoshop: `${ADOBE}/photoshop/1.0`,
    tiff: `${ADOBE}/tiff/1.0`,
    exif: `${ADOBE}/exif/1.0`,
    aux: `${ADOBE}/exif/1.0/aux`,
    crs: `${ADOBE}/camera-raw-settings/1.0`,
    crss: `${ADOBE}/camera-raw-saved-settings/1.0`,
    lr: `${ADOBE}/lightroom/1.0`,
    exifEX: 'cipa.jp/exif/1.0',
    Iptc4xmpCore: 'iptc.org/std/Iptc4xmpCore/1.0/xmlns',
    Iptc4xmpExt: 'iptc.org/std/Iptc4xmpExt/2008-02-29',
    plus: 'ns.useplus.org/ldf/xmp/1.0',
    cc: 'creativecommons.org/ns',
    'mwg-rs': 'www.metadataworkinggroup.com/schemas/regions',
    MicrosoftPhoto: 'ns.microsoft.com/photo/1.0',
    MP: 'ns.microsoft.com/photo/1.2',
    mediapro: 'ns.iview-multimedia.com/mediapro/1.0',
    'acdsee-rs': 'ns.acdsee.com/regions',
    calibre: 'calibre-ebook.com/xmp-namespace',
    prism: ['1.2', '2.0', '2.1', '3.0']
      .map((v) => `prismstandard.org/namespaces/basic/${v}`)
      .join(' '),
    digiKam: 'www.digikam.org/ns/1.0',
    darktable: 'darktable.sf.net',
    acdsee: 'ns.acdsee.com/iptc/1.0',
    pdfaid: 'www.aiim.org/pdfa/ns/id',
    pdfaExtension: 'www.aiim.org/pdfa/ns/extension',
  }).flatMap(([prefix, uris]) => uris.split(' ').map((uri) => [uri, prefix] as const)),
);

export function usualPrefix(uri: string): string | undefined {
  return PREFIXES.get(uri.replace(/^https?:\/\/|[/#]$/g, ''));
}

const BULK = [
  'crss?:.*',
  'darktable:(?:history|mask|blendop|iop_|op|enabled|modversion|params|multi_).*',
  'xmpMM:(?:History|DerivedFrom|Ingredients|Pantry|Manifest|Versions)',
  'xmp:(?:Thumbnails|PageInfo)',
  'xmpTPg:(?:SwatchGroups|Fonts|Colorants|PlateNames)',
  'photoshop:(?:DocumentAncestors|CameraProfiles)',
  'digiKam:ImageHistory',
  'pdfaExtension:schemas',
  '(?:tiff|exif):(?:NativeDigest|MakerNote)',
  'G(?:Image|Depth|Audio):(?:Data|Confidence)',
  'GCamera:(?:[hH]dr.*[mM]akernote|shot_log_data|RelitInputImageData)',
  'acdsee:[dr]pp',
];

/** Edit histories, develop settings and encoded pictures, which say nothing of the content. */
export const LEFT_OUT = new RegExp(`^(?:${BULK.join('|')})$`);
