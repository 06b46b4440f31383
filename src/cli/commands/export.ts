import { exportRecords } from '../../api/export.js';
import { extensionOf } from '../../fs/paths.js';
import { MetamineError } from '../../model/errors.js';
import { EXPORT_FORMATS } from '../../workspace/export.js';
import type { ExportFormat } from '../../workspace/export.js';
import { addExamples, locationOf } from '../command.js';
import type { Define } from '../command.js';
import { writeOutput } from '../output.js';
import { addNames, FROM, withQuery } from '../query-options.js';
import { warn } from '../terminal.js';

interface Flags {
  format?: string;
  output?: string;
  from?: string;
  fields?: string[];
}

function formatOf(given: string | undefined, output = ''): ExportFormat {
  const named = (name: string): ExportFormat | undefined =>
    EXPORT_FORMATS.find((format) => format === name.replace('jsonl', 'ndjson'));
  if (given === undefined) {
    const extension = extensionOf(output);
    if (extension && !named(extension))
      warn(`.${extension} is no export format, so this is JSON; choose another with --format`);
    return named(extension) ?? 'json';
  }
  const format = named(given.toLowerCase());
  if (!format)
    throw new MetamineError('USAGE', `unknown format ${given}; use ${EXPORT_FORMATS.join(', ')}`);
  return format;
}

const define: Define = (command) => {
  withQuery(command)
    .option(...FROM)
    .option(
      '--format <format>',
      `${EXPORT_FORMATS.join(', ')} (default: by the output's extension, else json)`,
    )
    .option('--fields <names>', 'only these fields, such as title,tags', addNames)
    .option('-o, --output <file>', 'replace this file, whole or not at all, instead of printing')
    .action(async (query: string[], { format, output, from, fields }: Flags) => {
      const options = { ...locationOf(command), query, from, fields, onNote: warn };
      await writeOutput(exportRecords(formatOf(format, output), options), output);
    });
  addExamples(
    command,
    'metamine export --format ndjson | jq .fields.title',
    'metamine export type:image date:2019 -o photos.csv',
  );
};

export default define;
