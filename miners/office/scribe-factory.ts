import { declineVagueDate } from '../../src/model/changes.js';
import { defineScribe, ScribePriority } from '../../src/model/scribe.js';
import type { ScribeFactory } from '../../src/model/scribe.js';
import type { PropertyTable } from './scribe-tags.js';

/** The scribe of one kind of document. Each kind has other fields, and so a scribe of its own. */
export const documentScribe = (
  kind: 'ooxml' | 'odf' | 'epub',
  types: RegExp,
  table: PropertyTable,
): ScribeFactory =>
  defineScribe((_options, { limits }) => ({
    name: 'embedded',
    miner: 'office',
    priority: ScribePriority.embedded,
    fields: Object.keys(table),
    rehearses: true,
    accepts: (file) => file.size > 0 && types.test(file.mime),
    async write(file, changes) {
      declineVagueDate(changes);
      const { writePackage } = await import('./scribe-package.js');
      await writePackage(file, changes, kind, limits);
    },
  }));
