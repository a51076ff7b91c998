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

/** Compiles the bundle's chunks for the Node that runs the build, in the form that loader.cjs reads. */
export function writeBytecode(dist, chunks) {
  const { bytecodeFileOf, compile } = createRequire(import.meta.url)(join(dist, 'loader.cjs'))
  for (const { fileName, moduleIds } of chunks) {
    if (moduleIds.some((id) => NOT_WORTH_IT.some((pattern) => pattern.test(id)))) continue
    const file = join(dist, fileName)
    // V8 would leave each function until its first call. The flag must be back before the bytecode records the flags.
    setFlagsFromString('--no-lazy')
    const script = compile(file)
    setFlagsFromString('--lazy')
    mkdirSync(dirname(bytecodeFileOf(file)), { recursive: true })
    writeFileSync(bytecodeFileOf(file), Buffer.concat([readFileSync(file), script.createCachedData()]))
  }
}
