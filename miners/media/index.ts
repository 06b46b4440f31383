import { defineMiner, Priority } from '../../src/model/miner.js';

/** MIDI, MPEG program and transport streams and FLV have no reader. */
const READABLE = /^(?:audio\/(?!midi$)|video\/(?!(?:mpeg|mp2t|x-flv)$))/;

export default defineMiner((_options, { limits }) => {
  let reader: Promise<typeof import('./read.js')> | undefined;
  return {
    name: 'media',
    version: 1,
    priority: Priority.embedded,
    accepts: (file) => READABLE.test(file.mime),
    async mine(file) {
      const { readMedia } = await (reader ??= import('./read.js'));
      return readMedia(file, limits);
    },
  };
});
