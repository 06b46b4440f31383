/** What can follow on a command line. */
import type { Command } from 'commander';
import { WATCHERS } from '../config/config.js';
import type { IndexOptions } from '../config/config.js';
import { SCRIBE_NAMES } from '../config/registry/built-ins.js';
import { codeOf } from '../model/errors.js';
import { COMMON_FIELDS, FIELD_NAME } from '../model/fields.js';
import { kindNames } from '../query/kinds.js';
import { CALENDAR_UNITS } from '../query/parse/names.js';
import { NUMBER_KEYS, TEXT_KEYS } from '../query/tree.js';
import { EXPORT_FORMATS } from '../workspace/export.js';
import { Queries } from '../workspace/queries.js';
import { optionNamed, takesQuery } from './negations.js';
import { createProgram } from './program.js';

/** Only names that a shell takes without quotes. */
async function fieldNames(location: IndexOptions): Promise<string[]> {
  const names = Object.keys(COMMON_FIELDS);
  try {
    const source = await Queries.at(location).indexSource();
    names.push(...Object.keys(await source.fields().finally(source.close)));
  } catch (error) {
    // With no usable index, the common fields are still worth offering.
    if (!codeOf(error)) throw error;
  }
  return names.filter((name) => FIELD_NAME.test(name));
}

function flagsOf(command: Command): string[] {
  const own = command.options.flatMap(({ long, hidden }) => (long && !hidden ? long : []));
  return [...own, ...(command.parent ? flagsOf(command.parent) : ['--help'])];
}

async function choicesAfter(words: string[], typed: string): Promise<string[]> {
  let command = await createProgram(words);
  let [option, operands] = [undefined as ReturnType<typeof optionNamed>, 0];
  const location: IndexOptions = {};
  for (const word of words) {
    if (option?.long === '--index') location.index = word;
    const inner = command.commands.find((candidate) => candidate.name() === word);
    const wasValue = option?.required;
    option = wasValue ? undefined : optionNamed(command, word);
    if (wasValue || option) continue;
    [command, operands] = inner ? [inner, 0] : [command, operands + 1];
  }
  const fields = async (lead = '', end = '', more: readonly string[] = []): Promise<string[]> =>
    [...(await fieldNames(location)), ...more].map((name) => lead + name + end);
  const keys = [...TEXT_KEYS, ...NUMBER_KEYS, ...CALENDAR_UNITS];
  if (option?.long === '--sort' || option?.long === '--fields') {
    return fields(/^(?:.*,)?-?/.exec(typed)?.[0], '', keys);
  }
  if (option?.long === '--format' && command.name() === 'export') return [...EXPORT_FORMATS];
  if (option?.long === '--watcher') return [...WATCHERS];
  if (option?.flags === '--to <scribe>') return [...SCRIBE_NAMES];
  if (option?.required) return option.argChoices ?? [];
  if (typed.startsWith('--') || typed === '-') return flagsOf(command);
  if (command.commands.length > 0) return command.commands.map((inner) => inner.name());
  const argument = command.registeredArguments[operands];
  if (argument?.name() === 'field') return fields('', '', keys);
  if (takesQuery(command)) {
    const beforeKind = /^-?type:(?:.*,)?/.exec(typed)?.[0];
    if (beforeKind) return kindNames().map((kind) => beforeKind + kind);
    const [, sign, has] = /^(-?)(has:)?/.exec(typed) ?? [];
    return has
      ? fields(sign + has, '', [...keys, 'content'])
      : fields(sign, ':', [...keys, 'content', 'has', 'in', 'near']);
  }
  // After a file, `set` and `unset` take more files or fields; with nothing typed, files are offered.
  if (operands > 0 && typed && command.name() === 'set') return fields('', '=');
  if (operands > 0 && typed && command.name() === 'unset') return fields();
  return argument?.argChoices ?? [];
}

/** The words that could complete the last one of a line that ends at the cursor. */
export async function completionsFor(line: string): Promise<string[]> {
  const words = line
    .trimStart()
    .split(/(?<!\\)\s+/)
    .slice(1);
  const typed = words.pop() ?? '';
  const choices = await choicesAfter(
    words.map((word) => word.replace(/\\(.)|["']/g, '$1')),
    typed,
  );
  return [...new Set(choices)].filter((choice) => choice.startsWith(typed)).sort();
}
