import { execFile, spawnSync } from 'node:child_process'
import { generateKeyPairSync, sign } from 'node:crypto'
import { cpSync, readdirSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { promisify } from 'node:util'
import { concatHex, keccak256, numberToHex, pad, sha256, toHex } from 'viem'
import { privateKeyToAccount } from 'viem/accounts'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { alice, startAnvil } from '../support/anvil.js'
import { exportOf, stranger } from '../support/calls.js'
import { BINARY, createMachine, GUARD, machineOf, words } from '../support/machine.js'

describe('bytecode', () => {
  function copyOfProgram() {
    const { home, env } = createMachine()
    cpSync(dirname(BINARY), home, { recursive: true, filter: (path) => !/dist.(web|node_modules)$/.test(path) })
    const loader = join(home, 'loader.cjs')
    const main = join(home, 'main.cjs')
    const node = (...args) =>
      spawnSync(process.execPath, ['--require', GUARD, ...args], { env, encoding: 'utf8' }).stdout
    return {
      main,
      bytecode: createRequire(import.meta.url)(loader).bytecodeFileOf(main),
      help: (...flags) => node(...flags, join(home, 'safe.cjs'), '--help'),
      isUsed: (...flags) =>
        node(
          ...flags,
          '-p',
          'require(process.argv[1]).compile(process.argv[2]).cachedDataRejected === false',
          loader,
          main,
        ) === 'true\n',
    }
  }

  test('is used, but never in place of a source that has changed, even to the same length', () => {
    const { main, help, isUsed } = copyOfProgram()
    expect([isUsed(), help()]).toEqual([true, expect.stringContaining('Usage:')])
    writeFileSync(main, readFileSync(main, 'utf8').replaceAll('Usage:', 'USAGE:'))
    expect([isUsed(), help()]).toEqual([false, expect.stringContaining('USAGE:')])
  })

  test('is done without when V8 has other flags, or it is cut short or missing', () => {
    const { bytecode, help, isUsed } = copyOfProgram()
    const expected = [false, help()]
    expect([isUsed('--no-opt'), help('--no-opt')]).toEqual(expected)
    truncateSync(bytecode, statSync(bytecode).size - 1000)
    expect([isUsed(), help()]).toEqual(expected)
    rmSync(bytecode)
    expect([isUsed(), help()]).toEqual(expected)
  })
})

test('the code for a Trezor and for a QR wallet is loaded only when one is used', () => {
  const { home, env, write } = createMachine()
  cpSync(dirname(BINARY), home, { recursive: true, filter: (path) => !/dist.(web|node_modules|bytecode)$/.test(path) })
  const scripts = readdirSync(home, { recursive: true }).filter((path) => path.endsWith('.cjs'))
  for (const path of scripts.map((name) => join(home, name)))
    if (/EthereumGetAddress|eth-sign-request|crypto-hdkey/.test(readFileSync(path, 'utf8'))) rmSync(path)
  const run = (line) =>
    spawnSync(process.execPath, ['--require', GUARD, join(home, 'safe.cjs'), ...words(line)], { env, encoding: 'utf8' })
  expect(run('demo --yes').status).toBe(0)
  expect(run('wallet import-trezor --name cold').stderr).toMatch(/ENOENT|Cannot find module/)
  expect(run(`wallet import-qr ${write('code.txt', 'ur:')} --name air`).stderr).toMatch(/ENOENT|Cannot find module/)
})

describe('a curve that loads on first use', () => {
  // Takes an address, a hash and an input. It calls the address with the input, and reverts unless the answer has that hash.
  const CHECKER = '0x604036038060405f375f5f825f5f355afa503d5f5f3e3d5f20602035146023575f5ffd5b00'
  const checker = stranger(1)
  const word = (value) => numberToHex(value, { size: 32 })

  let chain, safe, machine
  async function ask(method, ...params) {
    const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method, params })
    const reply = await fetch(chain.url, { method: 'POST', headers: { 'content-type': 'application/json' }, body })
    return (await reply.json()).result
  }
  beforeAll(async () => {
    chain = await startAnvil()
    safe = await chain.deploySafe({ threshold: 1 })
    machine = await machineOf(chain)
    await ask('anvil_setCode', checker, CHECKER)
  })
  afterAll(() => chain.stop())

  async function secp256k1Signature() {
    const signature = await privateKeyToAccount(alice.key).sign({ hash: word(7) })
    return concatHex([word(7), pad(`0x${signature.slice(130)}`), signature.slice(0, 130)])
  }

  function p256Signature() {
    const { privateKey, publicKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' })
    const message = Buffer.from('message')
    const signature = sign('sha256', message, { key: privateKey, dsaEncoding: 'ieee-p1363' })
    const point = publicKey.export({ type: 'spki', format: 'der' }).subarray(-64)
    return concatHex([sha256(message), toHex(signature), toHex(point)])
  }

  test.each([
    ['secp256k1', 0x01, secp256k1Signature],
    ['bn254', 0x07, () => concatHex([word(1), word(2), word(5)])],
    ['bls12-381', 0x10, () => pad('0x05', { size: 64 })],
    ['p256', 0x100, p256Signature],
  ])('%s answers in a simulation as it does on the chain', async (_, precompile, inputOf) => {
    const input = await inputOf()
    const answer = await ask('eth_call', { to: numberToHex(precompile, { size: 20 }), data: input }, 'latest')
    expect(answer).toMatch(/^0x0*[1-9a-f]/)
    const simulate = async (expected) => {
      const data = concatHex([word(precompile), keccak256(expected), input])
      const file = machine.write('tx.json', exportOf(chain, safe, { to: checker, data }))
      return (await machine.json(`tx review ${file}`)).simulation
    }
    expect(await simulate(answer)).toMatchObject({ engine: 'local', status: 'success' })
    expect(await simulate('0x')).toMatchObject({ engine: 'local', status: 'reverted' })
  })
})

test('a command that used the network ends only once its output is read, and ends well if its reader has left', async () => {
  const chain = await startAnvil()
  onTestFinished(() => chain.stop())
  const [safe, machine] = [await chain.deploySafe(), await machineOf(chain)]
  const data = `0x${'ab'.repeat(100_000)}`
  const line = `tx review ${machine.write('tx.json', exportOf(chain, safe, { to: stranger(2), data }))} --json`
  const command = [process.execPath, ...machine.nodeArguments, ...words(line)]
  const pipedTo = (reader) =>
    promisify(execFile)('bash', ['-o', 'pipefail', '-c', `"$@" | ${reader}`, 'bash', ...command], { env: machine.env })
  // It takes one byte and then rests, so that the pipe is full when the command is done.
  const { stdout } = await pipedTo('(dd bs=1 count=1 2>/dev/null; sleep 0.5; cat)')
  expect(JSON.stringify(JSON.parse(stdout))).toContain(data)
  expect((await pipedTo('head -c 1')).stdout).toBe('{')

  const { child, ended } = machine.start(line)
  child.stdout.destroy()
  expect((await ended).code).toBe(0)
})
