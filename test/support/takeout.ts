/** A sidecar as Google Takeout writes it. */
export const takeout = (description, title = 'a.jpg') =>
  JSON.stringify({ title, description, photoTakenTime: { timestamp: '1559490069' } });

export const xmpWith = (properties) => `<x:xmpmeta xmlns:x="adobe:ns:meta/">
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description xmlns:dc="http://purl.org/dc/elements/1.1/"
 xmlns:xmpMM="http://ns.adobe.com/xap/1.0/mm/">${properties}</rdf:Description>
</rdf:RDF></x:xmpmeta>`;

export const opfWith = (items) => `<package xmlns="http://www.idpf.org/2007/opf" version="2.0">
<metadata xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:opf="http://www.idpf.org/2007/opf">
${items}</metadata></package>`;
