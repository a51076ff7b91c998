import { spawn } from 'node:child_process'
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const BINARY = fileURLToPath(new URL('../../packages/cli/dist/safe.cjs', import.meta.url))
export const PASSWORD = 'correct horse battery'

export const GUARD = fileURLToPath(new URL('loopback-only.cjs', import.meta.url))
const homes = []

export function removeMachines() {
  for (const home of homes.splice(0)) rmSync(home, { recursive: true, force: true })
}

/** A command line: a string is split at spaces, and an array is taken as it is. */
export const words = (line) => (typeof line === 'string' ? line.split(' ').filter(Boolean) : line.map(String))

/** Text with its line wrapping undone. */
export const flat = (text) => text.replace(/\s+/g, ' ')

/** One user's computer: a home folder, a data directory and the built binary. */
export function createMachine({ env: extra = {}, preload = [] } = {}) {
  const home = mkdtempSync(join(tmpdir(), 'safe-test-'))
  homes.push(home)
  const data = join(home, 'data')
  const env = { PATH: process.env.PATH, HOME: home, SAFE_CONFIG_DIR: data, SAFE_WALLET_PASSWORD: PASSWORD, ...extra }
  const nodeArguments = [...[GUARD, ...preload].flatMap((file) => ['--require', file]), BINARY]

  function start(line, options = {}) {
    const child = spawn(process.execPath, [...nodeArguments, ...words(line)], {
      cwd: home,
      env: { ...env, ...options.env },
    })
    const output = { stdout: '', stderr: '' }
    for (const name of ['stdout', 'stderr']) {
      child[name].setEncoding('utf8').on('data', (text) => {
        output[name] += text
      })
    }
    child.stdin.on('error', () => {}).end(options.input)
    return {
      child,
      output,
      ended: new Promise((resolve) => child.once('close', (code) => resolve({ code, ...output }))),
    }
  }

  const run = (line, options) => start(line, options).ended

  async function ok(line, options) {
    const result = await run(line, options)
    if (result.code !== 0)
      throw new Error(
        `safe ${words(line).join(' ').slice(0, 300)} exited with ${result.code}\n${result.stdout}${result.stderr}`,
      )
    return result
  }

  /** Every stored file's content, by its path in the data directory. */
  function stored() {
    const paths = existsSync(data) ? readdirSync(data, { recursive: true }).sort() : []
    return Object.fromEntries(
      paths
        .filter((path) => statSync(join(data, path)).isFile())
        .map((path) => [path, readFileSync(join(data, path), 'utf8')]),
    )
  }

  return {
    home,
    data,
    env,
    nodeArguments,
    start,
    run,
    ok,
    stored,
    json: async (line, options) => JSON.parse((await ok([...words(line), '--json'], options)).stdout),

    /** The JSON of a failure, which must have a sentence and a hint, and have changed nothing stored. */
    async refuses(line, options = {}) {
      const before = JSON.stringify(stored())
      const { code, stdout, stderr } = await run([...words(line), '--json'], options)
      const failure = JSON.parse(stdout)
      if (code === 0 || failure.exitCode !== code || failure.success !== false || !failure.error || !failure.hint) {
        throw new Error(`Not a clean refusal (exit ${code}): ${stdout}${stderr}`)
      }
      if (!options.mayStore && JSON.stringify(stored()) !== before)
        throw new Error(`A refusal changed stored data: ${stdout}`)
      return failure
    },

    write(name, content) {
      const isRaw = typeof content === 'string' || content instanceof Uint8Array
      writeFileSync(join(home, name), isRaw ? content : JSON.stringify(content))
      return join(home, name)
    },
    read: (name) => readFileSync(join(home, name), 'utf8'),

    /** Points the chain `local` at a node. */
    useChain: ({ chainId, url }, more = '') =>
      ok(`config chains add --chain-id ${chainId} --name Local --short-name local --rpc-url ${url} ${more}`),
  }
}

/** A machine that knows a chain, and holds the given people's keys. The first is active. */
export async function machineOf(chain, ...people) {
  const machine = createMachine()
  if (chain) await machine.useChain(chain)
  for (const { name, key } of people) await machine.ok(`wallet import --name ${name} --private-key ${key}`)
  return machine
}
