import { defineDerivedMiner } from '../../src/model/derived-miner.js';
import { Priority } from '../../src/model/miner.js';
import { dateInName } from './dates.js';

export default defineDerivedMiner({
  name: 'filename',
  version: 1,
  priority: Priority.hash + 1,
  derive({ name, mime }, fields) {
    if (fields.date !== undefined || !/^(?:image|video|audio)\//.test(mime)) return undefined;
    const date = dateInName(name);
    // A day alone in the name of a song is seldom the day of the recording.
    const isMeant = !mime.startsWith('audio/') || date?.includes('T') || /-WA\d/.test(name);
    return date && isMeant ? { fields: { date } } : undefined;
  },
});
