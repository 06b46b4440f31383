import { defineDerivedMiner } from '../../src/model/derived-miner.js';
import { Priority } from '../../src/model/miner.js';

let reader: Promise<typeof import('./fields.js')> | undefined;

export default defineDerivedMiner({
  name: 'place',
  version: 1,
  priority: Priority.hash + 1,
  derive(_file, fields, types) {
    const { latitude, longitude, date } = fields;
    if (latitude === undefined || longitude === undefined) return undefined;
    return (reader ??= import('./fields.js')).then(({ placeFields }) =>
      placeFields({ latitude, longitude }, date, types),
    );
  },
});
