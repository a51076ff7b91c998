// `@safe-cli/core/shell`: for a platform that runs the shell itself, as the page and `safe serve` do.
export { runShell } from '../shell/shell.js'
export { listChains } from '../store/chains.js'
export { shellWord } from '../view/layout.js'
