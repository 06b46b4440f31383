import { defineScribe, ScribePriority } from '../../src/model/scribe.js';
import { sidecarOptions } from './names.js';

export default defineScribe((_options, context) => {
  const options = sidecarOptions(context.miners.sidecar ?? {});
  return {
    name: 'sidecar',
    priority: ScribePriority.sidecar,
    rehearses: true,
    accepts: () => true,
    async write(file, changes) {
      const { writeSidecars } = await import('./scribe-sidecars.js');
      await writeSidecars(file, changes, options, context);
    },
  };
});
