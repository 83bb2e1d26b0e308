// `--completion`. Each shell's script asks the command again, with the words so far after `--`, and offers its lines.
import {resolve} from 'node:path';
import {oneLine} from '../src/core/output/style';
import {ROWS, spellingOf, wrongUse} from './flags';
import {outlineOf} from './outline';
import {mayBeTaskName, nearestTasksFile, sourceOfTasksFile} from './tasks-file';

const SCRIPTS: Record<string, string> = {
  // Bash breaks a word such as build:web at the colon, and replaces only the last piece.
  bash: `_tooling() {
  local line=\${COMP_LINE:0:COMP_POINT} words name rest
  read -ra words <<<"$line"
  [[ $line == *[[:space:]] ]] && words+=('')
  local current=\${words[\${#words[@]}-1]}
  local kept=\${current%"\${current##*[:=]}"}
  [[ $COMP_WORDBREAKS == *:* ]] || kept=
  COMPREPLY=()
  while IFS=$'\\t' read -r name rest; do
    COMPREPLY+=("$(printf %q "\${name#"$kept"}")")
  done < <(tooling --completion bash -- "\${words[@]:1}" 2>/dev/null)
}
complete -o default -F _tooling tooling
`,
  zsh: `#compdef tooling
_tooling() {
  local line
  local -a offers
  for line in \${(f)"$(tooling --completion zsh -- "\${(@Q)words[2,CURRENT-1]}" "\${(Q)PREFIX}" 2>/dev/null)"}; do
    offers+=("\${\${line%%$'\\t'*}//:/\\\\:}:\${line#*$'\\t'}")
  done
  _describe tooling offers || _files
}
if [[ $funcstack[1] == _tooling ]]; then _tooling "$@"; else compdef _tooling tooling; fi
`,
  fish: `function __tooling_offers
  set -l words (commandline -opc)
  set -e words[1]
  set -l current (commandline -ct)
  tooling --completion fish -- $words "$current" 2>/dev/null
end
complete -c tooling -e
complete -c tooling -a '(__tooling_offers)'
`,
};

type Offer = [word: string, description?: string];

export function completion(shell: string, words: string[]): string {
  if (!Object.hasOwn(SCRIPTS, shell)) throw wrongUse(`--completion takes bash, zsh or fish, but ${shell} follows it.`);
  const current = words.at(-1);
  if (current === undefined) return SCRIPTS[shell]!;
  const offers = offersAfter(words.slice(0, -1), current.startsWith('-'));
  return [...new Map(offers.map(([word, description = '']) => [word, description]))]
    .filter(([word]) => word.startsWith(current) && !/\p{Cc}/u.test(word))
    .map(([word, description]) => `${word}\t${oneLine(description)}\n`)
    .join('');
}

function offersAfter(before: string[], wantsFlag: boolean): Offer[] {
  let first: string | undefined;
  for (let word; (word = before.shift()) !== undefined;) {
    const {row: [name, flag] = [], attached} = spellingOf(word);
    if (flag?.takes && attached === undefined && before.shift() === undefined)
      return name === 'completion' ? Object.keys(SCRIPTS).map((shell) => [shell]) : [];
    if (!word.startsWith('-')) first ??= word;
  }
  if (wantsFlag)
    return ROWS.filter(([, {late}]) => late || first === undefined).map(([name, {help}]) => [`--${name}`, help]);
  const file = first === undefined || mayBeTaskName(first) ? nearestTasksFile() : resolve(first);
  if (!file) return [];
  const {tasks} = outlineOf({name: file, file, source: sourceOfTasksFile(file)});
  return tasks.flatMap<Offer>(({name, description}) => (name ? [[name, description]] : []));
}
