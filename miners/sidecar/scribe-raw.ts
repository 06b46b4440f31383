import { defineScribe, ScribePriority } from '../../src/model/scribe.js';
import { isCameraRaw } from '../lib/camera/raw-formats.js';
import { XMP_FIELDS } from '../lib/xmp/tags.js';
import xmp from './scribe-xmp.js';
import sidecar from './scribe.js';

/** Stands in for `embedded` on camera raw files: they are never rewritten, but get an XMP sidecar. */
export default defineScribe(async (options, context) => {
  const [anySidecar, xmpOnly] = [await sidecar(options, context), await xmp(options, context)];
  return {
    ...anySidecar,
    miner: 'sidecar',
    priority: ScribePriority.embedded,
    fields: XMP_FIELDS,
    readOnlyFields: ['width', 'height', 'orientation'],
    accepts: isCameraRaw,
    write: (file, changes) => (file.removesOnlyHere ? xmpOnly : anySidecar).write(file, changes),
  };
});
