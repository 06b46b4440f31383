import { decodeHTML, decodeHTMLAttribute } from 'entities/decode';

const ENTITY = /&#?[a-z\d]+[;=]?/gi;

/** Without its semicolon, a name is read as in an attribute: `&copy=1` is part of a URL. */
export function decodeEntities(text: string): string {
  return text.replace(ENTITY, (entity) =>
    entity.endsWith(';') ? decodeHTML(entity) : decodeHTMLAttribute(entity),
  );
}
