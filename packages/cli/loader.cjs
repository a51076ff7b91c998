// Runs the bundle's files as `require` would, but with V8's bytecode for them where the build has left it.
const { existsSync, readFileSync } = require('node:fs')
const { dirname, join } = require('node:path')
const { Script } = require('node:vm')

// Bytecode is good only for the Node that made it.
const BYTECODE_FOLDER = join(__dirname, 'bytecode', `${process.version}-${process.platform}-${process.arch}`)

const bytecodeFileOf = (file) => `${BYTECODE_FOLDER}${file.slice(__dirname.length)}.bin`

/** V8 compares only the length of a source, so a bytecode file starts with the whole source that it was made from. */
function bytecodeFor(file, source) {
  const bytecodeFile = bytecodeFileOf(file)
  if (!existsSync(bytecodeFile)) return undefined
  const stored = readFileSync(bytecodeFile)
  return source.equals(stored.subarray(0, source.length)) ? stored.subarray(source.length) : undefined
}

/** If V8 does not accept the bytecode, it compiles the source. */
function compile(file) {
  const source = readFileSync(file)
  const wrapped = `(function (exports, require, module, __filename, __dirname) {${source}\n})`
  return new Script(wrapped, { filename: file, cachedData: bytecodeFor(file, source) })
}

const modules = new Map()

function load(file) {
  if (modules.has(file)) return modules.get(file).exports
  const folder = dirname(file)
  const requireFromFile = (id) => (id.startsWith('.') ? load(join(folder, id)) : require(id))
  const loading = { exports: {} }
  modules.set(file, loading)
  try {
    compile(file).runInThisContext()(loading.exports, requireFromFile, loading, file, folder)
  } catch (error) {
    modules.delete(file)
    throw error
  }
  return loading.exports
}

module.exports = { bytecodeFileOf, compile, load }
