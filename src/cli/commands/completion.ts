import { addExamples } from '../command.js';
import type { Define } from '../command.js';
import { print, printLines } from '../terminal.js';

/** Each script asks the command itself, and offers file names where that has nothing. */
const SCRIPTS: Readonly<Record<string, string>> = {
  bash: `_metamine() {
  local line=\${COMP_LINE:0:COMP_POINT} word choice
  word=\${line##*[[:space:]]}
  COMPREPLY=()
  while IFS= read -r choice; do
    [[ $choice == *[:=] ]] && compopt -o nospace 2>/dev/null
    # bash takes what follows a colon for a word of its own.
    [[ $word == *:* && $COMP_WORDBREAKS == *:* ]] && choice=\${choice#"\${word%:*}:"}
    COMPREPLY+=("$choice")
  done < <(metamine completion bash --line="$line" 2>/dev/null)
}
complete -o default -F _metamine metamine
`,
  zsh: `#compdef metamine
_metamine() {
  local -a choices
  choices=(\${(f)"$(metamine completion zsh --line="\${words[1,CURRENT-1]} $PREFIX" 2>/dev/null)"})
  (( $#choices )) || { compset -P '(-|)in:'; _files; return }
  compadd -S '' -- \${(M)choices:#*[:=]}
  compadd -- \${choices:#*[:=]}
}
if [[ $funcstack[1] == _metamine ]]; then _metamine "$@"; else compdef _metamine metamine; fi
`,
  fish: `function __metamine_choices
  set -l line (commandline -cp | string collect)
  metamine completion fish --line="$line" 2>/dev/null | string match -r '.+'
  and return
  # A command that has no completions of its own gets fish's file names, which know ~ and quotes.
  complete -C"__metamine_files "(commandline -ct)
end
complete -c metamine -f -a '(__metamine_choices)'
`,
};

const define: Define = (command) => {
  command
    .addArgument(command.createArgument('<shell>', 'the shell').choices(Object.keys(SCRIPTS)))
    .addOption(command.createOption('--line <line>', 'complete this command line').hideHelp())
    .action(async (shell: string, { line }: { line?: string }) => {
      if (line === undefined) return print(SCRIPTS[shell] ?? '');
      const { completionsFor } = await import('../complete.js');
      return printLines(await completionsFor(line));
    });
  addExamples(
    command,
    'source <(metamine completion bash)',
    'source <(metamine completion zsh)',
    'metamine completion fish | source',
  );
};

export default define;
