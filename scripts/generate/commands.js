// The command reference, from the same definitions as `--help`.
import { COMMANDS, createProgram } from '../../dist/src/cli/program.js';

const prose = (text) => text.replace(/[\\`*_<>|~[\]]/g, '\\$&');
const code = (text) => `\`${text.replaceAll('|', '\\|')}\``;
const sentence = (text) => `${prose(text[0].toUpperCase() + text.slice(1))}.`;
const block = (language, text) => `\`\`\`${language}\n${text}\n\`\`\``;
const table = (head, rows) =>
  [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');

const nameOf = (command) =>
  command.parent?.parent ? `${nameOf(command.parent)} ${command.name()}` : command.name();

/** The commands that `--help` lists below this one. */
const commandsOf = (command) =>
  command
    .createHelp()
    .visibleCommands(command)
    .filter((inner) => inner.name() !== 'help');

/** The paragraphs that a command adds to the end of its `--help`, which commander only prints. */
function closingParagraphs(command) {
  let printed = '';
  command.configureOutput({ writeOut: (text) => (printed += text) }).outputHelp();
  return printed
    .replace(command.helpInformation(), '')
    .split(/\n\n+/)
    .map((text) => text.replace(/^\n+|\n+$/g, ''))
    .filter(Boolean)
    .map((text) =>
      text.startsWith('Examples:\n')
        ? block('sh', text.replace('Examples:\n', '').replace(/^ {2}/gm, ''))
        : block('text', text),
    );
}

function parameterTable(command) {
  const help = command.createHelp();
  const rows = [
    ...help.visibleArguments(command).map((one) => [one.name(), help.argumentDescription(one)]),
    ...command.options
      .filter(({ hidden }) => !hidden)
      .map((one) => [one.flags, help.optionDescription(one)]),
  ];
  const cells = rows.map(([term, meaning]) => [code(term), prose(meaning)]);
  return rows.length > 0 ? [table(['Argument or flag', 'Meaning'], cells)] : [];
}

function sectionsOf(command, level) {
  return [
    `${'#'.repeat(level)} ${nameOf(command)}`,
    sentence(command.description()),
    block('text', command.createHelp().commandUsage(command)),
    ...parameterTable(command),
    ...closingParagraphs(command),
    ...commandsOf(command).flatMap((inner) => sectionsOf(inner, level + 1)),
  ];
}

export default async function generate() {
  const program = await createProgram(Object.keys(COMMANDS));
  const commands = commandsOf(program);
  const summaries = commands.map((command) => [
    `[${code(command.name())}](#${command.name()})`,
    prose(command.description()),
  ]);
  const page = [
    '# Commands',
    'This page is what `metamine COMMAND --help` prints. `npm run generate` writes it.',
    table(['Command', 'Does'], summaries),
    'These flags go before or after the name of any command. The flags of a command such as `vault`\nalso apply to the commands below it. [Scanning](scanning.md#exit-codes) lists the exit codes.',
    ...parameterTable(program),
    ...commands.flatMap((command) => sectionsOf(command, 2)),
  ];
  return { 'docs/commands.md': page.join('\n\n') };
}
