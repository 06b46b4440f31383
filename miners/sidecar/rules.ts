/** Which files the sidecars of Takeout, darktable, Calibre and Kodi describe. */
import { extensionOf, stemOf } from '../../src/fs/paths.js';
import type { Claim, CompanionRules } from '../../src/model/companion-rules.js';
import type { Companion } from '../../src/model/miner.js';
import { isBook, isPicture, isSound, isVideo } from './kinds.js';
import { DUPLICATE } from './names.js';
import { isSidecarContent } from './recognize.js';
import { ownTakeouts } from './takeout-choice.js';
import {
  ALBUM_KEY,
  isAlbumName,
  renamedTakeout,
  takeoutClaim,
  takeoutKeys,
} from './takeout-names.js';

const KODI_SHARED = /^(?:[Mm]ovie|MOVIE|[Aa]lbum|ALBUM)\.(?:nfo|NFO)$/;

const ofSiblings = (key: string, isDoubtful: boolean): Claim => ({
  keys: [key],
  isDoubtful,
  describesSiblings: true,
});

/** It runs for every name of every folder. */
function claimOf(name: string): Claim | undefined {
  if (name[0] === '.') return undefined;
  if (name.endsWith('.json')) return name.endsWith('.info.json') ? undefined : takeoutClaim(name);
  if (name.endsWith('.xmp')) {
    const [, stem, extension] = DUPLICATE.exec(name) ?? [];
    if (!stem) return undefined;
    return { keys: [`duplicate/${stem}${extension}`], isDoubtful: true, yieldsTo: stemOf(name) };
  }
  if (name.endsWith('.opf')) {
    if (name === 'metadata.opf') return ofSiblings('books', false);
    return { keys: [`book/${stemOf(name)}`], isDoubtful: false };
  }
  if (!name.endsWith('.nfo') && !name.endsWith('.NFO')) return undefined;
  // Most `.nfo` files are notes in plain text.
  if (KODI_SHARED.test(name)) return ofSiblings(/^m/i.test(name) ? 'videos' : 'sounds', true);
  return { keys: [`video/${stemOf(name)}`], isDoubtful: true };
}

function mayDescribeSiblings(name: string): boolean {
  if (name.endsWith('.json')) return isAlbumName(name);
  return name === 'metadata.opf' || (name.length === 'movie.nfo'.length && KODI_SHARED.test(name));
}

function keysOf(name: string, isClaimed: (key: string) => boolean): string[] {
  // No program that writes these sidecars writes them for a sidecar.
  if (name.endsWith('.json') || name.endsWith('.xmp')) return [];
  const keys = takeoutKeys(name, isClaimed);
  const offer = (...more: string[]): void => void keys.push(...more.filter(isClaimed));
  offer(`duplicate/${name}`);
  if (isPicture(name)) offer(ALBUM_KEY);
  else if (isVideo(name)) offer(ALBUM_KEY, 'videos', `video/${stemOf(name)}`);
  else if (isBook(name)) offer('books', `book/${stemOf(name)}`);
  else if (isSound(name)) offer('sounds');
  return keys;
}

function renamedOne(sidecar: string, newName: string): string {
  if (sidecar.endsWith('.json')) return renamedTakeout(sidecar, newName);
  const stem = stemOf(newName);
  if (!sidecar.endsWith('.xmp')) return `${stem}.${extensionOf(sidecar)}`;
  const number = stemOf(stemOf(sidecar)).slice(-'_01'.length);
  return `${stem}${number}${newName.slice(stem.length)}.xmp`;
}

function renamed(
  companions: readonly Companion[],
  name: string,
  newName: string,
): Map<string, string> {
  const own = ownTakeouts(name, companions);
  return new Map(
    own.map((one) => [one.name, name === newName ? one.name : renamedOne(one.name, newName)]),
  );
}

export const SIDECAR_RULES: CompanionRules = {
  claimOf,
  mayDescribeSiblings,
  keysOf,
  confirms: isSidecarContent,
  renamed,
};
