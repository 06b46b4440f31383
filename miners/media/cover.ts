import { parseFromTokenizer } from 'music-metadata';
import type { MinedFile, Preview } from '../../src/model/miner.js';
import { buffered } from '../lib/binary/bytes.js';
import builtIn from './built-in.js';
import { RangeTokenizer } from './tokenizer.js';

/** By type, where the library does not know the type's first extension. */
const PARSERS: Readonly<Record<string, string>> = { 'audio/webm': 'webm', 'audio/3gpp': 'm4a' };

/** The front cover, or else the first picture. */
export async function albumArt(file: MinedFile): Promise<Preview | undefined> {
  const types: Readonly<Record<string, string>> = builtIn.types;
  const extension = PARSERS[file.mime] ?? types[file.mime]?.split(' ')[0] ?? file.extension;
  const { common } = await parseFromTokenizer(new RangeTokenizer(buffered(file), extension));
  const pictures = common.picture?.filter(({ data }) => data.length > 0) ?? [];
  const isFront = ({ type, name }: (typeof pictures)[number]): boolean =>
    /front/i.test(`${type} ${name}`);
  const picture = pictures.find(isFront) ?? pictures[0];
  return picture && { image: picture.data };
}
