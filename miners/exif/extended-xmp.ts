/** One JPEG segment's share of an XMP packet that is too long for a single one. */
export interface ExtensionPart {
  guid: string;
  offset: number;
  data: Buffer;
}

const QUOTE = 0x22;

export function extensionPart(content: Buffer): ExtensionPart {
  const guid = content.toString('latin1', 0, 32);
  return { guid, offset: content.readUInt32BE(36), data: content.subarray(40) };
}

/** Phones keep megabytes of pictures in `Data` attributes. One that spans parts is not copied. */
function withoutPictures(parts: ExtensionPart[]): Buffer[] {
  const kept = [];
  let inPicture = false;
  for (const { data } of parts) {
    const start = inPicture ? data.indexOf(QUOTE) : 0;
    if (start < 0) continue;
    const quote = data.lastIndexOf(QUOTE);
    inPicture = /G(?:Image|Depth|Audio):Data=$/.test(data.toString('latin1', quote - 12, quote));
    kept.push(data.subarray(start, inPicture ? quote + 1 : undefined));
  }
  return kept;
}

/** The extension that the main packet names. Any other is left from an earlier edit. */
export function joinExtension(parts: ExtensionPart[], main?: Buffer): Buffer | undefined {
  if (parts.length === 0) return undefined;
  const guid = main
    ? /HasExtendedXMP\W+(\w{32})/.exec(main.toString('latin1'))?.[1]
    : parts[0]?.guid;
  const named = parts.filter((part) => part.guid === guid).sort((a, b) => a.offset - b.offset);
  return named.length > 0 ? Buffer.concat(withoutPictures(named)) : undefined;
}
