import { execFile } from 'node:child_process'
import { createRequire } from 'node:module'
import { promisify } from 'node:util'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { alice, bob, carol, startAnvil } from '../support/anvil.js'
import { batch, call, exportOf } from '../support/calls.js'
import { deployToken } from '../support/contracts.js'
import { COMPILER_SETTINGS, typeCheck } from '../support/library.js'
import { createMachine, GUARD, machineOf } from '../support/machine.js'
import { proxyRpc, serve } from '../support/servers.js'
import { startService } from '../support/service.js'
import { inContractOrder, PLAIN } from '../support/signing.js'
import { proposeAt } from '../support/team.js'

const require = createRequire(import.meta.url)
const { createNodePlatform, hashTransaction, reviewTransaction, runCommand, SafeError } = require('safe-cli')

let chain, machine, safe, tx, fields, exported
beforeAll(async () => {
  chain = await startAnvil()
  machine = await machineOf(chain)
  safe = await chain.deploySafe()
  const token = await deployToken(chain, safe.address)
  tx = batch([
    call(token.address, 'transfer(address,uint256)', carol.address, 5n),
    call(token.address, 'approve(address,uint256)', bob.address, 7n),
  ])
  fields = { chainId: chain.chainId, safe: safe.address, safeVersion: '1.4.1', nonce: 0, ...tx }
  exported = exportOf(chain, safe, tx)
})
afterAll(() => chain.stop())

const platformOf = ({ data }, more) => createNodePlatform({ dataDirectory: data, env: {}, ...more })

async function commandsReview(on, flags = '') {
  const { success, message, ...data } = await on.json(`tx review ${on.write('tx.json', exported)} ${flags}`)
  return data
}

async function failureOf(work) {
  const error = await (async () => work())().then(
    () => undefined,
    (thrown) => thrown,
  )
  expect(error).toBeInstanceOf(SafeError)
  expect(error.hint).not.toBe('')
  return `${error.code} ${error.exitCode}: ${error.message}`
}

test.each(['1.1.1', '1.4.1'])(
  'the hash is the one that Safe %s computes, however numbers are given',
  async (version) => {
    const deployed = await chain.deploySafe({ version })
    const numbers = { value: 2n ** 70n, nonce: 3n, safeTxGas: 4n, baseGas: 5n, gasPrice: 6n }
    const signed = { ...PLAIN, to: bob.address, gasToken: carol.address, refundReceiver: alice.address, ...numbers }
    const given = { ...signed, chainId: chain.chainId, safe: deployed.address, safeVersion: version }
    const hashes = hashTransaction(given)
    expect(hashes.safeTxHash).toBe(await deployed.read('getTransactionHash', ...inContractOrder(signed)))
    expect(hashes.domainHash).toBe(await deployed.read('domainSeparator'))
    expect(hashTransaction({ ...given, value: `${2n ** 70n}`, nonce: 3, baseGas: '0x5' })).toEqual(hashes)
  },
)

test.each([
  [{ value: 1e18 }, /"value" .* not text or a whole number/],
  [{ value: -1n }, /"value" .* not a whole number/],
  [{ nonce: undefined }, /"nonce" .* missing/],
  [{ safeVersion: undefined }, /"safeVersion" .* missing/],
  [{ to: bob.address.replace('C', 'c') }, /wrong checksum/],
  [{ safeTxgas: 1 }, /no field "safeTxgas"/],
])('bad fields are named: %o', async (change, message) => {
  for (const use of [hashTransaction, reviewTransaction]) {
    const failure = await failureOf(() => use({ ...fields, ...change }))
    expect(failure).toMatch(/^bad-input 2/)
    expect(failure).toMatch(message)
  }
})

test("offline, every kind of source gives the command's data", async () => {
  const expected = await commandsReview(createMachine(), '--offline --raw')
  const sender = await machineOf(chain)
  await sender.ok(`tx import ${sender.write('tx.json', exported)} --yes`)
  const link = /http\S+/.exec((await sender.ok(`tx share ${exported.safeTxHash}`)).stdout)[0]
  for (const source of [fields, exported, `\uFEFF${JSON.stringify(exported)}\n`])
    expect(await reviewTransaction(source, { raw: true })).toStrictEqual(expected)
  expect(await reviewTransaction(link)).toStrictEqual(
    await createMachine()
      .json(['tx', 'review', link, '--offline'])
      .then(({ success, message, ...data }) => data),
  )
})

test("online, a platform gives the command's data, which has the published type", async () => {
  const expected = await commandsReview(machine, '--raw')
  expect(expected.simulation).toMatchObject({ status: 'success', transfers: [{ amount: '5' }] })
  expect(await reviewTransaction(fields, { platform: platformOf(machine), raw: true })).toStrictEqual(expected)
  expect(await reviewTransaction(exported, { rpcUrl: chain.url, raw: true })).toStrictEqual(expected)

  // Through a variable's type, since the data may hold more than is promised.
  const source = `import type { TransactionReview } from '${require.resolve('safe-cli')}'
    type Mutable<T> = { -readonly [K in keyof T]: Mutable<T[K]> }
    const data = ${JSON.stringify(expected)} as const
    export const review: TransactionReview = data as Mutable<typeof data>`
  machine.write('shape.cts', source)
  expect(typeCheck(machine.home, ['shape.cts'], `${COMPILER_SETTINGS.nodenext} --lib es2022 --noEmit`)).toBe('')
})

test("a given RPC replaces the platform's, and leaves its store alone", async () => {
  let asked = 0
  const own = await proxyRpc(chain, { each: () => void asked++ })
  const user = await machineOf({ chainId: chain.chainId, url: own.url })
  const [platform, stored, askedBefore] = [platformOf(user), user.stored(), asked]
  expect((await reviewTransaction(fields, { platform, rpcUrl: chain.url })).simulation.status).toBe('success')
  expect((await reviewTransaction(fields, { platform, rpcUrl: own.url, offline: true })).simulation.status).toBe(
    'skipped',
  )
  expect([asked, user.stored()]).toEqual([askedBefore, stored])
  await reviewTransaction(fields, { platform })
  expect(asked).toBeGreaterThan(askedBefore)
})

test('on a built-in chain, nothing is asked but the given RPC', async () => {
  const mainnet = await startAnvil({ chainId: 1 })
  try {
    const { address } = await mainnet.deploySafe()
    const token = await deployToken(mainnet, address)
    const unknownCall = {
      chainId: 1,
      safe: address,
      safeVersion: '1.4.1',
      to: token.address,
      data: '0x12345678',
      nonce: 0,
    }
    // The test's guard ends the process at a request for Sourcify or the chain's own RPC.
    const { simulation, findings } = await reviewTransaction(unknownCall, { rpcUrl: mainnet.url })
    expect([simulation.status, findings.map(({ code }) => code)]).toEqual([
      'reverted',
      expect.arrayContaining(['undecoded-call']),
    ])
    expect(await failureOf(() => reviewTransaction(fields, { rpcUrl: mainnet.url }))).toMatch(/chain 1\b/)
  } finally {
    mainnet.stop()
  }
})

test('a review rejects with the code of the command', async () => {
  const forged = { ...exported, metadata: { ...exported.metadata, nonce: 1 } }
  const online = { rpcUrl: chain.url }
  for (const [source, options, expected] of [
    [forged, {}, /^false-hash 11/],
    [{ ...fields, safeVersion: '1.1.1' }, online, /^false-hash 11/],
    [{ ...fields, safe: carol.address }, online, /^safe-not-found 8/],
    [
      `http://127.0.0.1/transactions/tx?safe=eth:${safe.address}&id=${exported.safeTxHash}`,
      online,
      /^bad-input 2.*Service/,
    ],
    [null, {}, /^bad-input 2/],
    [fields, { rpcURL: chain.url }, /no option "rpcURL"/],
    [fields, { rpcUrl: '' }, /rpcUrl is not an http/],
    [fields, { rpcUrl: undefined, offline: false }, /needs an RPC/],
    [fields, { offline: 'true' }, /not true or false/],
    [fields, { signal: AbortSignal.abort() }, /^cancelled 10/],
  ])
    expect(await failureOf(() => reviewTransaction(source, options))).toMatch(expected)
})

test('aborting ends a review that waits for its RPC', async () => {
  const controller = new AbortController()
  const { url } = await serve(() => controller.abort())
  const review = () => reviewTransaction(fields, { rpcUrl: url, signal: controller.signal })
  expect(await failureOf(review)).toMatch(/^cancelled 10/)
})

test('a platform keeps to the folders, environment and streams that it is given', async () => {
  const user = createMachine()
  user.write('tx.json', exported)
  async function run(line, options) {
    const output = { stdout: '', stderr: '' }
    const into = (name) => (text) => {
      output[name] += text
    }
    const platform = platformOf(user, { stdout: into('stdout'), stderr: into('stderr'), ...options })
    return { code: await runCommand(platform, line.split(' ')), ...output }
  }
  const inJson = await run(`contact add --name Bob --address ${bob.address}`, { env: { SAFE_OUTPUT_FORMAT: 'json' } })
  expect(JSON.parse(inJson.stdout).success).toBe(true)
  expect((await user.ok('contact list')).stdout).toContain(bob.address)
  const reviewed = { code: 0, stdout: expect.stringContaining(exported.safeTxHash) }
  expect(await run('tx review tx.json --offline', { workingDirectory: user.home })).toMatchObject(reviewed)
  expect(await run('tx review - --offline', { stdin: JSON.stringify(exported) })).toMatchObject(reviewed)
  expect(await run('tx review - --offline')).toEqual({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining('Nothing is piped'),
  })
  for (const options of [{ dataDir: user.data }, { dataDirectory: '' }, { stdout: process.stdout }])
    expect(await failureOf(() => createNodePlatform(options))).toMatch(/^bad-input 2/)
})

test('a Safe{Wallet} link is followed to the service of a platform', async () => {
  const service = await startService(chain)
  const user = createMachine()
  await user.useChain(chain, `--service-url ${service.url}`)
  const { safeTxHash } = await proposeAt(service, safe, 0)
  const link = `http://127.0.0.1/transactions/tx?safe=local:${safe.address}&id=${safeTxHash}`
  for (const rpcUrl of [undefined, chain.url]) {
    const review = await reviewTransaction(link, { platform: platformOf(user), rpcUrl })
    expect(review).toMatchObject({ safeTxHash, status: 'signed', simulation: { status: 'success' } })
  }
})

test('a script ends by itself after an online review, having printed nothing', async () => {
  const script = `require(${JSON.stringify(require.resolve('safe-cli'))})
    .reviewTransaction(${JSON.stringify(exported)}, { rpcUrl: '${chain.url}' })
    .then(({ simulation }) => console.log(simulation.status))`
  const { env, stored } = createMachine()
  const output = await promisify(execFile)(process.execPath, ['--require', GUARD, '-e', script], { env })
  expect([output, stored()]).toEqual([{ stdout: 'success\n', stderr: '' }, {}])
})

test('fields that a class or a prototype supplies are refused, not read as zero', async () => {
  const { value, operation, ...rest } = fields
  const inherited = Object.assign(Object.create({ operation }), rest)
  expect(() => hashTransaction(inherited)).toThrow('not a plain object')
  await expect(reviewTransaction(inherited)).rejects.toThrow('not a plain object')
  await expect(reviewTransaction(fields, { signal: {} })).rejects.toMatchObject({ code: 'bad-input' })
})
