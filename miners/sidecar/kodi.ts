/** The `.nfo` files of Kodi, which Jellyfin, Emby, Radarr and Sonarr write too. */
import type { MinerContext } from '../../src/model/miner.js';
import { pickFields } from '../../src/model/values.js';
import { parseXml } from '../lib/xml/parse.js';
import { ElementValues, starsOfTen } from './element-values.js';
import type { SidecarReading } from './reading.js';
import { KODI_ALBUM_FIELDS, KODI_FIELDS } from './tags.js';

const ROOT_END = /<\/(?:movie|episodedetails|musicvideo|album)\s*>/g;
/** Scrapers leave the `&` of addresses and titles as it is, and Kodi takes that. */
const BARE_AMPERSAND = /<!\[CDATA\[[^]*?\]\]>|&(?!#?\w+;)/g;
/** What Kodi writes for no number or date. */
const UNSET = /^(?:0|-1|1969-12-31|1601-01-01|0001-01-01)$/;

/** A music video has an `<album>` within. An address for the scraper, or further episodes, may follow. */
function firstDocument(text: string): string {
  const ends = [...text.matchAll(ROOT_END)];
  const end = ends.find(([tag]) => !tag.includes('album')) ?? ends.at(-1);
  const document = end ? text.slice(0, end.index + end[0].length) : text;
  return document.replace(BARE_AMPERSAND, (found) => (found === '&' ? '&amp;' : found));
}

export function readKodi(text: string, { limits }: MinerContext): SidecarReading {
  const root = parseXml(firstDocument(text), limits);
  const values = new ElementValues();
  for (const { local, text, children } of root.children) {
    // Actors and sets hold their name in an element.
    const value = children.find((child) => child.local === 'name')?.text ?? text;
    // Older versions join genres and people in one element.
    const isList = /^(?:genre|director|credits|studio)$/.test(local);
    for (const item of isList ? value.split(' / ') : [value]) values.add(local, item);
  }
  const lists = values.lists((value) => !UNSET.test(value));
  const found = {
    ...lists,
    studio: lists.studio?.[0],
    userrating: starsOfTen(lists.userrating),
  };
  const raw = values.raw();
  return root.local === 'album'
    ? { fields: {}, inherited: pickFields(found, KODI_ALBUM_FIELDS), raw, errors: [] }
    : { fields: pickFields(found, KODI_FIELDS), raw, errors: [] };
}
