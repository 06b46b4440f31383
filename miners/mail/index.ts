import { defineMiner, Priority } from '../../src/model/miner.js';
import { pickWithoutJunk } from '../lib/junk.js';
import builtIn from './built-in.js';
import { MAIL_FIELDS } from './tags.js';

export { KEY_TABLES } from './tags.js';

const OUTLOOK = 'application/vnd.ms-outlook';

export default defineMiner((_options, context) => ({
  name: 'mail',
  version: 1,
  priority: Priority.embedded,
  accepts: ({ mime }) => mime === OUTLOOK || Object.hasOwn(builtIn.types, mime),
  async mine(file) {
    const { raw, errors } =
      file.mime === OUTLOOK
        ? await (await import('./outlook.js')).readOutlookMessage(file, context)
        : await (await import('./headers.js')).readFirstMessage(file, context);
    const recipient = MAIL_FIELDS.recipient.flatMap((key) => raw[key] ?? []);
    // A person chose the subject, so "Untitled" is no template's.
    const fields = { ...pickWithoutJunk(raw, MAIL_FIELDS), title: raw.subject, recipient };
    return { fields, raw, errors };
  },
  async text(file, sink) {
    if (file.mime === OUTLOOK)
      await (await import('./outlook-text.js')).writeOutlookText(file, sink, context);
    else await (await import('./text.js')).writeMailText(file, sink, context);
  },
}));
