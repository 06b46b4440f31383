/** Which extended attributes hold a field, for reading and for writing. */
import { aliasesOf, typeOf } from '../../src/model/fields.js';
import type { FieldTypes } from '../../src/model/fields.js';

/** The names that desktops use, best first. `user.FIELD` comes after them. */
const DESKTOP_NAMES = new Map(
  Object.entries({
    title: ['user.dublincore.title'],
    description: ['user.xdg.comment', 'user.dublincore.description'],
    creator: ['user.dublincore.creator'],
    tags: ['user.xdg.tags', 'user.tags', 'user.dublincore.subject'],
    date: ['user.dublincore.date'],
    rating: ['user.baloo.rating'],
    url: ['user.xdg.origin.url', 'user.dublincore.source', 'user.url', 'user.xdg.referrer.url'],
    language: ['user.dublincore.language', 'user.xdg.language'],
    copyright: ['user.dublincore.rights'],
    publisher: ['user.dublincore.publisher', 'user.xdg.publisher'],
  }),
);

/** These rank last, and are not written. */
export const FINDER_NAMES = {
  description: ['user.com.apple.metadata:kMDItemFinderComment'],
  tags: ['user.com.apple.metadata:_kMDItemUserTags'],
  url: ['user.com.apple.metadata:kMDItemWhereFroms'],
};

export const KEY_TABLES = {
  'Attributes, best first': Object.fromEntries(DESKTOP_NAMES),
  Finder: FINDER_NAMES,
};

/** Holds half stars, 0 to 10, where `rating` holds stars. */
export const BALOO_RATING = 'user.baloo.rating';

/** The attributes that hold `field`, best first. The first is the one to write. */
export function xattrNames(field: string, types: FieldTypes): string[] {
  const aliases = aliasesOf(field).filter((alias) => !typeOf(alias, types));
  const general = [field, `dublincore.${field}`, ...aliases].map((name) => `user.${name}`);
  return [...new Set([...(DESKTOP_NAMES.get(field) ?? []), ...general])];
}
