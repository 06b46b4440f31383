import { declineVagueDate } from '../../src/model/changes.js';
import { defineScribe, ScribePriority } from '../../src/model/scribe.js';

const WRITABLE = ['audio/mpeg', 'audio/flac', 'audio/ogg', 'audio/mp4'];
const FIELDS =
  'title creator album genre description tags date track copyright language url rating ' +
  'album_artist composer disc publisher series isbn';

export default defineScribe((_options, { limits }) => ({
  name: 'embedded',
  miner: 'media',
  priority: ScribePriority.embedded,
  fields: FIELDS.split(' '),
  readOnlyFields: ['duration'],
  rehearses: true,
  accepts: (file) => file.size > 0 && WRITABLE.includes(file.mime),
  async write(file, changes) {
    declineVagueDate(changes);
    const { writeAudio } = await import('./scribe-audio.js');
    await writeAudio(file, changes, limits);
  },
}));
