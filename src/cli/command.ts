import type { Command } from 'commander';
import type { IndexOptions } from '../config/config.js';

/** What each file in `commands/` exports: it adds arguments, help and the action to its command. */
export type Define = (command: Command) => void;

/** `--index` and `--config`, which every command takes before or after its name. */
export function locationOf(command: Command): IndexOptions {
  const { index, config } = command.optsWithGlobals<{ index?: string; config?: string }>();
  return { index, config };
}

/** Adds examples to a command's `--help`. */
export function addExamples(command: Command, ...lines: string[]): Command {
  return command.addHelpText(
    'after',
    `\nExamples:\n${lines.map((line) => `  ${line}`).join('\n')}`,
  );
}
