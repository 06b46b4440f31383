/** In a query `-word` is a negation, which commander would take for flags. */
import type { Command, Option } from 'commander';

/** No argument can hold a NUL. */
const SHIELD = '\0';

export const unshielded = (arg: string): string => (arg.startsWith(SHIELD) ? arg.slice(1) : arg);

export const takesQuery = (command: Command): boolean =>
  command.registeredArguments.some((argument) => argument.name() === 'query' && argument.variadic);

/** The option that an argument names, of the command or of one above it. */
export function optionNamed(command: Command, arg: string): Option | undefined {
  const own = command.options.find(({ short, long }) => arg === short || arg === long);
  return own ?? (command.parent ? optionNamed(command.parent, arg) : undefined);
}

/** Hides from commander each argument of a query that has one leading dash and is not a flag. */
export function shieldNegations(program: Command, args: readonly string[]): string[] {
  let command = program;
  let isValue = false;
  return args.map((arg) => {
    const wasValue = isValue;
    const option = wasValue ? undefined : optionNamed(command, arg);
    isValue = option?.required ?? false;
    if (wasValue || option || arg === '-h') return arg;
    if (command === program) command = program.commands.find((c) => c.name() === arg) ?? program;
    return takesQuery(command) && /^-[^-]/.test(arg) ? SHIELD + arg : arg;
  });
}
