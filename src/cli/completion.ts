import { Argument, type Command, type Option } from 'commander';
import { examples } from './options.js';
import { printLines } from './text.js';

/** Each script asks iwt for the candidates, so it never goes stale. With none, the shell offers file names. */
const SCRIPTS = {
  bash: [
    '_iwt() {',
    "  local IFS=$'\\n'",
    // biome-ignore lint/suspicious/noTemplateCurlyInString: the shell expands it
    '  COMPREPLY=($("$1" completion bash -- "${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null))',
    '}',
    'complete -o default -F _iwt iwt',
  ],
  zsh: [
    '#compdef iwt',
    '_iwt() {',
    // biome-ignore lint/suspicious/noTemplateCurlyInString: the shell expands it
    '  local -a found=(${(f)"$(iwt completion zsh -- "${(@)words[2,CURRENT]}" 2>/dev/null)"})',
    '  if (( $#found )); then compadd -a found; else _files; fi',
    '}',
    'if [[ $funcstack[1] == _iwt ]]; then _iwt; else compdef _iwt iwt; fi',
  ],
  fish: [
    'function __iwt_candidates',
    '  set -l current (commandline -ct)',
    '  iwt completion fish -- (commandline -opc)[2..] "$current" 2>/dev/null | string match -r ".+"',
    '  or __fish_complete_path "$current"',
    'end',
    "complete -c iwt -f -a '(__iwt_candidates)'",
  ],
};

export function registerCompletion(program: Command, whole: () => Promise<Command>): void {
  const help = examples({
    'in ~/.bashrc': 'eval "$(iwt completion bash)"',
    'in ~/.zshrc, after compinit': 'eval "$(iwt completion zsh)"',
    'once, for fish': 'iwt completion fish > ~/.config/fish/completions/iwt.fish',
  });
  program
    .command('completion')
    .summary('print a script that makes a shell complete commands and flags')
    .description('Print a script that makes a shell complete commands, flags and their values.')
    .addArgument(new Argument('<shell>', 'the shell').choices(Object.keys(SCRIPTS)))
    .argument('[words...]', 'for the script: print what the last of these words may become')
    .addHelpText('after', help)
    .action(async (shell: keyof typeof SCRIPTS, words: string[]) =>
      printLines(words.length > 0 ? candidates(await whole(), words) : SCRIPTS[shell]),
    );
}

/** What the last word may become, of the words after `iwt`. */
export function candidates(program: Command, words: readonly string[]): string[] {
  const current = words.at(-1) ?? '';
  // Bash cuts --flag=value into three words.
  const before = words.slice(0, -1).filter((word) => word !== '=');
  let command = program;
  for (const word of before) command = command.commands.find((child) => child.name() === word) ?? command;
  const options = command.createHelp().visibleOptions(command);
  const pending = options.find(
    ({ required, long, short }) => required && [long, short].includes(before.at(-1) ?? ''),
  );
  const choices = pending ? (pending.argChoices ?? []) : wordsOf(command, options, current);
  return choices.filter((choice) => choice.startsWith(current === '=' ? '' : current));
}

function wordsOf(command: Command, options: readonly Option[], current: string): string[] {
  if (current.startsWith('-')) return options.flatMap(({ long }) => long ?? []);
  return [
    ...command.commands.map((child) => child.name()),
    ...(command.registeredArguments[0]?.argChoices ?? []),
  ];
}
