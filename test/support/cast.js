import { execFile } from 'node:child_process'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { promisify } from 'node:util'
import { PASSWORD } from './machine.js'

const platformPackage = `@foundry-rs/cast-${process.platform}-${process.arch === 'x64' ? 'amd64' : process.arch}`
export const CAST = join(
  dirname(createRequire(import.meta.url).resolve(`${platformPackage}/package.json`)),
  'bin',
  'cast',
)

/** What Foundry's `cast` prints in a machine's home folder, with its line break. */
const cast = async ({ home }, ...args) =>
  (await promisify(execFile)(CAST, args, { cwd: home, env: { HOME: home } })).stdout

export const castSign = (machine, { key }, ...args) => cast(machine, 'wallet', 'sign', '--private-key', key, ...args)

/** Has `cast` write a person's keystore, and gives its path. */
export async function castKeystore(machine, { name, key }, password = PASSWORD) {
  await cast(machine, 'wallet', 'import', name, '-k', 'keys', '--private-key', key, '--unsafe-password', password)
  return `keys/${name}`
}
