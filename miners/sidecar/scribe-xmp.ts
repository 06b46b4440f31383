import { defineScribe, ScribePriority } from '../../src/model/scribe.js';
import { XMP_FIELDS } from '../lib/xmp/tags.js';
import { sidecarOptions } from './names.js';

/** Writes an XMP sidecar for any file, and makes one where there is none. */
export default defineScribe((_options, context) => ({
  name: 'xmp',
  miner: 'sidecar',
  priority: ScribePriority.onRequest,
  fields: XMP_FIELDS,
  rehearses: true,
  accepts: () => true,
  async write(file, changes) {
    const { writeSidecars } = await import('./scribe-sidecars.js');
    await writeSidecars(file, changes, sidecarOptions(context.miners.sidecar ?? {}), context, true);
  },
}));
