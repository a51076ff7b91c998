import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest'
import { alice, bob, carol, dave, startAnvil } from '../support/anvil.js'
import { call, exportOf } from '../support/calls.js'
import { machineOf } from '../support/machine.js'
import { sendJson, serve } from '../support/servers.js'
import { startService } from '../support/service.js'
import { cosign } from '../support/signing.js'
import { machineWithService, proposeAt, withWarnings } from '../support/team.js'
import { KEYS, openTerminal } from '../support/terminal.js'

let chain, service, machine, safe

beforeAll(async () => {
  chain = await startAnvil()
  service = await startService(chain)
  machine = await machineWithService(chain, service, alice)
  await machine.ok('config set abiLookup false')
})
beforeEach(async () => {
  service.state.pageSize = 200
  safe = await chain.deploySafe()
})
afterAll(() => {
  chain.stop()
  service.stop()
})

const send = (more = '', from = machine) =>
  withWarnings(from, `tx send ${safe.id} --to ${dave.address} --amount 1 ${more}`)
const payouts = () =>
  machine.write('payouts.csv', `token_address,receiver,amount\n,${dave.address},1\n,${dave.address},2`)
const builderFile = () =>
  machine.write('builder.json', {
    version: '1.0',
    chainId: `${chain.chainId}`,
    meta: {},
    transactions: [{ to: dave.address, value: '1', data: '0x' }],
  })

test.each([
  ['send', () => `tx send ${safe.id} --to ${dave.address} --amount 1`],
  ['create', () => `tx create ${safe.id} --to ${dave.address}`],
  ['call', () => `tx call ${safe.id} --to ${dave.address} --function poke()`],
  ['a split batch', () => `tx batch ${payouts()} ${safe.id} --split 1`],
  ['a Builder import', () => `tx import ${builderFile()} --account ${safe.id}`],
  ['a change of settings', () => `account change-threshold ${safe.id} --threshold 1`],
])('%s comes after what waits at the service, which is asked once', async (_, line) => {
  await proposeAt(service, safe, 0)
  await proposeAt(service, safe, 1)
  const before = service.requests.length
  const made = await withWarnings(machine, line())
  expect([made.nonce, made.warnings.filter((each) => /service|gap/i.test(each))]).toEqual(['2', []])
  expect(service.requests.length - before).toBe(1)
})

test('the stored queue and every page of the service make one queue', async () => {
  expect(await send()).toMatchObject({ nonce: '0', warnings: [] })
  service.state.pageSize = 1
  for (const nonce of [1, 2, 3]) await proposeAt(service, safe, nonce)
  expect(await send()).toMatchObject({ nonce: '4', warnings: [] })
})

test("only an owner's signature moves the nonce across a gap, and only within reach", async () => {
  const asDelegate = (entry) => Object.assign(entry, { confirmations: [] })
  const first = await proposeAt(service, safe, 0)
  asDelegate(await proposeAt(service, safe, 1))
  await proposeAt(service, safe, 2, { signed: false })
  asDelegate(await proposeAt(service, safe, 500))
  Object.assign(await proposeAt(service, safe, 600), { confirmations: first.confirmations })
  await proposeAt(service, safe, 1001)
  expect(await send()).toMatchObject({ nonce: '2', warnings: [] })

  await proposeAt(service, safe, 7)
  const altered = Object.assign(await proposeAt(service, safe, 8), { value: '6' })
  expect(await send()).toMatchObject({
    nonce: '8',
    warnings: [expect.stringContaining(`${altered.safeTxHash} is left out`), expect.stringContaining('gap')],
  })
})

test('a service that ignores its filters, or is behind or ahead of the chain, gives no used or planted nonce', async () => {
  safe = await chain.deploySafe({ threshold: 1 })
  const results = [
    await proposeAt(service, safe, 0),
    Object.assign(await proposeAt(service, safe, 1), { isExecuted: true }),
    await proposeAt(service, safe, 2, { signed: false }),
    await proposeAt(service, safe, 2n ** 200n),
  ]
  await machine.json(`tx execute ${safe.id} --nonce 0`)
  const careless = await serve((_, response) => sendJson(response, { results }))
  for (const { url } of [service, careless]) {
    const other = await machineOf()
    await other.useChain(chain, `--service-url ${url}`)
    expect(await send('', other)).toMatchObject({ nonce: '2', warnings: [] })
  }
  careless.stop()
})

test('the same payment at the service is pointed out', async () => {
  const { safeTxHash } = await proposeAt(service, safe, 0, { to: dave.address, value: 10n ** 18n })
  expect(await send()).toMatchObject({ nonce: '1', warnings: [expect.stringContaining(`as ${safeTxHash}`)] })
  expect(await send('--nonce 0')).toMatchObject({ safeTxHash, warnings: [] })
})

test('a rival is named when its nonce is given, and by push and sync', async () => {
  const rival = (await proposeAt(service, safe, 1)).safeTxHash
  const named = [expect.stringContaining(`nonce 1 with ${rival}`)]
  const [free, taken] = [await send('--nonce 0'), await send('--nonce 1')]
  expect([free.warnings, taken.warnings]).toEqual([[], named])
  const split = await withWarnings(machine, `tx batch ${payouts()} ${safe.id} --split 1 --nonce 0`)
  expect(split.warnings.filter((each) => each.includes('competes'))).toEqual(named)
  const rejection = await withWarnings(machine, `tx reject ${safe.id} --nonce 1`)
  expect(rejection.warnings).toEqual([])

  for (const { safeTxHash } of [free, taken, rejection]) await cosign(machine, safeTxHash, alice)
  const terminal = openTerminal(machine, `tx push ${taken.safeTxHash}`)
  await terminal.answer('Propose it all the same', KEYS.ctrlC)
  expect(await terminal.ended).toBe(10)
  expect(service.state.transactions.map(({ safeTxHash }) => safeTxHash)).not.toContain(taken.safeTxHash)

  const push = ({ safeTxHash }) => withWarnings(machine, `tx push ${safeTxHash}`)
  expect(await push(free)).toMatchObject({ proposed: true, competesWith: [], warnings: [] })
  expect(await push(taken)).toMatchObject({ proposed: true, competesWith: [rival], warnings: named })
  const synced = await withWarnings(machine, `tx sync ${safe.id}`)
  expect(synced).toMatchObject({ pushed: [rejection.safeTxHash], warnings: expect.arrayContaining(named) })
})

test("an owner Safe's approval comes after its own queue, or joins the one that a co-signer proposed", async () => {
  const outer = await chain.deploySafe({ owners: [safe] })
  const [first, second] = [1n, 2n].map((value) => exportOf(chain, outer, { to: carol.address, value }))
  const sign = (file) => machine.json(`tx sign ${machine.write('outer.json', file)} --as ${safe.id}`)
  const approval = call(outer.address, 'approveHash(bytes32)', first.safeTxHash)
  await proposeAt(service, safe, 0, { ...approval, value: 0n, gasPrice: 1n, refundReceiver: bob.address })
  const { safeTxHash } = await proposeAt(service, safe, 1, { ...approval, value: 0n })
  expect(await sign(first)).toMatchObject({ safeTxHash, currentSignatures: 2 })
  expect(await sign(second)).toMatchObject({ nonce: '2', currentSignatures: 1 })
})

let pages = 0
test.each([
  ['never answers', () => {}, 'within 2 seconds'],
  ['says to slow down', (_, response) => sendJson(response, {}, 429, { 'retry-after': '10' }), 'within 2 seconds'],
  [
    'pages without end',
    (_, response) => setTimeout(() => sendJson(response, { results: [], next: `?offset=${++pages}` }), 400),
    'within 2 seconds',
  ],
  ['is out of quota', (_, response) => sendJson(response, { detail: 'Monthly quota exceeded.' }, 429), 'quota'],
  ['is a web page', (_, response) => response.end('<html>'), 'web page'],
])('a transaction is still made, with a warning, when the service %s', async (_, handle, cause) => {
  const [broken, other] = [await serve(handle), await machineOf()]
  await other.useChain(chain, `--service-url ${broken.url}`)
  // Longer than the test may take, so a request that outlived the command would fail it.
  await other.ok('config set timeout 300')
  expect(await send('', other)).toMatchObject({ nonce: '0', warnings: [expect.stringContaining(cause)] })
  broken.stop()
})

test('offline, and on a chain without a service, nothing is asked and nothing is said', async () => {
  const before = service.requests.length
  expect(await send('--offline --nonce 0 --safe-version 1.4.1')).toMatchObject({ nonce: '0', warnings: [] })
  expect(await send('', await machineOf(chain))).toMatchObject({ nonce: '0', warnings: [] })
  expect(service.requests.length).toBe(before)
})
