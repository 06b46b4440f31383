import type { Fields } from '../../src/model/fields.js';
import type { Reading } from '../lib/typed-keys.js';

export interface SidecarReading extends Reading {
  /** What a sidecar says of a whole album, which ranks below the file's own values. */
  inherited?: Fields;
  /** The fields that it holds as empty on purpose, which hides them in lower sources. */
  cleared?: string[];
}
