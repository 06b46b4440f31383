import { defineMiner, Priority } from '../../src/model/miner.js';
import { sidecarDescriber, sidecarOptions } from './names.js';
import { SIDECAR_RULES } from './rules.js';

export { KEY_TABLES } from './tags.js';

let reader: Promise<typeof import('./read.js')> | undefined;

export default defineMiner((given, context) => {
  const options = sidecarOptions(given);
  return {
    name: 'sidecar',
    version: 2,
    priority: Priority.sidecar,
    describes: sidecarDescriber(options),
    companionRules: SIDECAR_RULES,
    accepts: (file) => file.companions.length > 0,
    async mine(file) {
      const { readSidecars } = await (reader ??= import('./read.js'));
      return readSidecars(file, options, context);
    },
  };
});
