// `@safe-cli/core/shell`: for a platform that runs the shell itself, as the page and `safe serve` do.
export { FILE_KINDS, type FileKind, fileKindOf } from '../formats/file-kind.js'
export { runShell } from '../shell/shell.js'
export { listChains } from '../store/chains.js'
export { shellWord } from '../view/layout.js'
