import { defineScribe, ScribePriority } from '../../src/model/scribe.js';
import { isCameraRaw } from '../lib/camera/raw-formats.js';
import { XMP_FIELDS } from '../lib/xmp/tags.js';
import sidecar from './scribe.js';

/** Stands in for `embedded` on camera raw files: they are never rewritten, but get an XMP sidecar. */
export default defineScribe(async (options, context) => ({
  ...(await sidecar(options, context)),
  miner: 'sidecar',
  priority: ScribePriority.embedded,
  fields: XMP_FIELDS,
  readOnlyFields: ['width', 'height', 'orientation'],
  accepts: isCameraRaw,
}));
