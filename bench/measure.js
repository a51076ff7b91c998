import { execFile } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { BINARY, words } from '../test/support/machine.js'

const here = (name) => fileURLToPath(new URL(name, import.meta.url))

// A machine's environment holds no NODE_EXTRA_CA_CERTS.
const node = ({ home, env }, args) =>
  promisify(execFile)(process.execPath, args, { cwd: home, env, maxBuffer: 2 ** 30 })

export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)]

/** Median milliseconds for each `[machine, line]`, taken in turns. With no line, it is bare Node. */
export async function timeCommands(work, runs) {
  const commands = work.map(([{ home, env }, line]) => ({
    cwd: home,
    env,
    args: line ? [BINARY, ...words(line)] : ['-e', '0'],
  }))
  return JSON.parse((await node(work[0][0], [here('timer.cjs'), JSON.stringify({ commands, runs })])).stdout).map(
    median,
  )
}

export const seconds = async (machine, line) => (await timeCommands([[machine, line]], 5))[0] / 1000

export const PEAK_MEMORY = here('peak-memory.cjs')
export const peakIn = (stderr) => Number(/peak (\d+)/.exec(stderr)[1]) / 1024

export const peakMegabytes = async (machine, line) =>
  peakIn((await node(machine, ['--require', PEAK_MEMORY, BINARY, ...words(line)])).stderr)

/** The HTTP requests that a command sends through a counting proxy, as lists of methods. */
export async function roundTrips(machine, proxy, line) {
  proxy.requests.length = 0
  await machine.ok(line)
  return proxy.methods()
}
