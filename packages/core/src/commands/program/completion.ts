import type { Run } from '../../command-line/declare.js'
import { choicesAfter } from '../../command-line/suggest.js'
import { badInput, quote } from '../../errors.js'
import { commandsFor } from '../catalog.js'
import type { completion } from './index.js'

// Names come from imported files, so no script may evaluate a candidate, as `compgen -W` would.
const SCRIPTS = new Map([
  [
    'bash',
    `_safe() {
  local choice
  COMPREPLY=()
  while IFS= read -r choice; do
    printf -v choice %q "$choice"
    [[ $choice == */ ]] || choice+=' '
    COMPREPLY+=("$choice")
  done < <(safe completion bash --line="safe \${COMP_LINE:\${#1}:COMP_POINT-\${#1}}" 2>/dev/null)
}
complete -o nospace -o default -F _safe safe
`,
  ],
  [
    'zsh',
    `#compdef safe
_safe() {
  local -a choices
  choices=(\${(f)"$(safe completion zsh --line="safe \${words[2,CURRENT]}" 2>/dev/null)"})
  (( $#choices )) || { _files; return }
  compadd -S '' -- \${(M)choices:#*/}
  compadd -- \${choices:#*/}
}
if [[ $funcstack[1] == _safe ]]; then _safe "$@"; else compdef _safe safe; fi
`,
  ],
  [
    'fish',
    `function __safe_choices
  set -l line (commandline -cp | string replace -r '^\\s*\\S+' safe)
  safe completion fish --line="$line" 2>/dev/null
end
complete -c safe -e
complete -c safe -f -a '(__safe_choices)'
`,
  ],
])

export const run: Run<typeof completion> = async (context, { shell, line }) => {
  const script = SCRIPTS.get(shell)
  if (!script) throw badInput(`There is no completion for ${quote(shell)}.`, 'Give one of: bash, zsh, fish.')
  if (line === undefined) return { message: 'Completion script', raw: script }
  const { choices } = await choicesAfter(context, commandsFor(context.session), line)
  return { message: 'Completions', raw: choices.map((choice) => `${choice}\n`).join('') }
}
