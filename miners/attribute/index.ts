import { MetamineError } from '../../src/model/errors.js';
import { defineMiner, Priority } from '../../src/model/miner.js';
import { fieldOfAttributeFile } from './format.js';
import { mineAttributes } from './mine.js';

export default defineMiner(({ inheritedPriority = Priority.inherited }, context) => {
  if (typeof inheritedPriority !== 'number' || !Number.isFinite(inheritedPriority)) {
    throw new MetamineError('CONFIG', 'miners.attribute.inheritedPriority must be a number');
  }
  return {
    name: 'attribute',
    version: 2,
    priority: Priority.attribute,
    inheritedPriority,
    describes(name) {
      if (!fieldOfAttributeFile(name, context.fields)) return undefined;
      const dot = name.lastIndexOf('.');
      if (dot === 0) return { folder: true };
      return dot > 1 ? { name: name.slice(1, dot) } : undefined;
    },
    accepts: (file) => file.companions.length > 0,
    mine: (file) => mineAttributes(file.companions, context),
  };
});
