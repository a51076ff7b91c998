import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { setFlagsFromString } from 'node:v8'

// Bytecode is several times the size of its source. These are rarely needed, or wait for a person or a device anyway.
const NOT_WORTH_IT = [
  /node_modules.(@clack|@ledgerhq|@scure|@xterm|jpeg-js|pngjs|qr|socks|ws)[\\/]/,
  /@ethereumjs.*@noble.curves/,
  // These are data.
  /generated.(genesis|descriptor-files|token-table|signatures)/,
  // Only the binary reads bytecode.
  /src.library./,
]

// These are for commands that are run seldom, or that run for long. Their declarations load at every start.
const SELDOM_RUN = [
  /src.commands.(backup|config|contact|delegate|draft|limit|maintenance|message|program|sandbox|shell|wallet)[\\/]/,
  /src.commands.account.(?!info|list|balances)/,
  /src.commands.tx.(deploy|execute-all|push|reject|remove|share|watch|builder-export)/,
  /src.workflows.(accounts|audit|backup|config|connect|doctor|draft|limits|messages|migrate|notify|wallets)/,
  /src.signers.(ledger|provider|qr|trezor)[\\/]/,
  /src.(shell|formats.ur|review.view.panel|evm.sandbox|command-line.(ask|import-device))/,
  /src.(extensions|ledger|prompts|serve|trezor)[\\/]/,
]

function isWorthIt(moduleIds) {
  if (moduleIds.some((id) => NOT_WORTH_IT.some((pattern) => pattern.test(id)))) return false
  return !moduleIds.some((id) => !/node_modules|index\.ts$/.test(id) && SELDOM_RUN.some((pattern) => pattern.test(id)))
}

/** Compiles the bundle's chunks for the Node that runs the build, in the form that loader.cjs reads. */
export function writeBytecode(dist, chunks) {
  const { bytecodeFileOf, compile } = createRequire(import.meta.url)(join(dist, 'loader.cjs'))
  for (const { fileName, moduleIds } of chunks) {
    if (!isWorthIt(moduleIds)) continue
    const file = join(dist, fileName)
    // V8 would leave each function until its first call. The flag must be back before the bytecode records the flags.
    setFlagsFromString('--no-lazy')
    const script = compile(file)
    setFlagsFromString('--lazy')
    mkdirSync(dirname(bytecodeFileOf(file)), { recursive: true })
    writeFileSync(bytecodeFileOf(file), Buffer.concat([readFileSync(file), script.createCachedData()]))
  }
}
