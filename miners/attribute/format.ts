/** What attribute files are called and what they hold, for reading and for writing. */
import { MetamineError } from '../../src/model/errors.js';
import { typeOf } from '../../src/model/fields.js';
import type { FieldTypes } from '../../src/model/fields.js';
import { decodeWholeFile, lineAt } from '../../src/text/decode.js';
import type { EncodingSource } from '../../src/text/legacy.js';

/** The attribute file of the file `name`, or without one, of the folder that it lies in. */
export function attributeFileName(attribute: string, name?: string): string {
  return name === undefined ? `.${attribute}` : `.${name}.${attribute}`;
}

/** The common or declared field that an attribute file of this name gives. */
export function fieldOfAttributeFile(name: string, types: FieldTypes): string | undefined {
  if (name[0] !== '.') return undefined;
  const field = name
    .slice(name.lastIndexOf('.') + 1)
    .normalize()
    .toLowerCase();
  return typeOf(field, types) && field;
}

export function checkAttributeName(attribute: string): void {
  if (attribute === '.' || /[/\0]/.test(attribute)) {
    const cause = 'it would not name a file in the folder';
    throw new MetamineError('USAGE', `${JSON.stringify(attribute)} is no attribute name: ${cause}`);
  }
}

export interface AttributeLine {
  text: string;
  line: number;
}

/** The lines that are not blank, trimmed. */
export function attributeLines(bytes: Buffer, source: EncodingSource = {}): AttributeLine[] {
  const content = decodeWholeFile(bytes, source);
  if (content.includes('\0')) {
    const line = lineAt(content, content.indexOf('\0'));
    throw new MetamineError('BAD_INPUT', `line ${line}: holds binary data, not text`);
  }
  return content
    .split('\n')
    .map((text, index) => ({ text: text.trim(), line: index + 1 }))
    .filter(({ text }) => text !== '');
}
