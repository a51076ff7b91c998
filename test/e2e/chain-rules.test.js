import { afterAll, beforeAll, expect, test } from 'vitest'
import { startAnvil } from '../support/anvil.js'
import { batch, call, exportOf, stranger } from '../support/calls.js'
import { contractsIn } from '../support/contracts.js'
import { machineOf } from '../support/machine.js'
import { proxyRpc, refusal } from '../support/servers.js'

const { Ballot, Hungry } = contractsIn('Chains')
const [BALLOT, HUNGRY, EXOTIC] = ['ballot', 'hungry', 'exotic'].map(stranger)
const [NODE_LOG, PROTOCOL_LOG] = [`0x${'e'.repeat(40)}`, `0x${'f'.repeat(39)}e`]
let chain, node, machine, safe
/** How the node differs from anvil in the present test. */
let quirks

async function answer(request, forward) {
  const { method, params } = request
  if (method === 'debug_traceCall') return refusal('method not found', -32601)
  if (method === 'eth_getBlockByNumber') return { result: { ...(await forward(request)).result, ...quirks.header } }
  if (method === 'eth_getCode' && params[0].toLowerCase() === EXOTIC.toLowerCase()) return { result: quirks.code }
  const simulates = method === 'eth_simulateV1' || (method === 'eth_call' && params.length > 2)
  if (simulates && quirks.cannotSimulate) return refusal('not supported', -32601)
  if (method !== 'eth_simulateV1' || !quirks.coinLogs) return undefined
  const reply = await forward(request)
  const [run] = reply.result[0].calls
  run.logs = run.logs.flatMap((log) =>
    log.address === NODE_LOG ? quirks.coinLogs.map((address) => ({ ...log, address })) : [log],
  )
  return reply
}

beforeAll(async () => {
  chain = await startAnvil()
  await chain.request('anvil_setCode', BALLOT, Ballot.runtime)
  await chain.request('anvil_setCode', HUNGRY, Hungry.runtime)
  // The node runs this, whatever it reports the code to be.
  await chain.request('anvil_setCode', EXOTIC, '0x00')
  safe = await chain.deploySafe({ threshold: 1 })
  node = await proxyRpc(chain, { each: answer })
  quirks = {}
  machine = await machineOf(node)
})
afterAll(() => {
  node.stop()
  chain.stop()
})

async function review(tx, given = {}) {
  quirks = given
  const { simulation, findings } = await machine.json(
    `tx review ${machine.write('tx.json', exportOf(chain, safe, tx))}`,
  )
  return { ...simulation, codes: findings.map(({ code }) => code) }
}

test("on Arbitrum contracts see the parent chain's block number", async () => {
  const vote = call(BALLOT, 'vote(uint256,uint256)', 0x1000000n, 0x1000000n)
  expect((await review(vote, { header: { l1BlockNumber: '0x1000000' } })).status).toBe('success')
  expect(await review(vote, { header: { l1BlockNumber: '0x1000001' } })).toMatchObject({ reason: '"closed"' })
  expect(await review(vote)).toMatchObject({ reason: '"closed"' })
})

test.each([
  ['a Stylus program', '0xeff000001b2c', 'is a Stylus program'],
  ["an opcode of the chain's own", '0x5f0c00', 'opcode 0x0c'],
  ['an opcode of a fork that the header does not show', '0x4b00', 'opcode 0x4b'],
])('%s is left to the node, and never said to fail', async (_, code, why) => {
  const tx = call(EXOTIC, 'run()')
  expect(await review(tx, { code })).toMatchObject({
    status: 'success',
    engine: 'node',
    codes: ['undecoded-call', 'not-simulated'],
  })
  expect(await review(tx, { code, cannotSimulate: true })).toMatchObject({
    status: 'skipped',
    reason: expect.stringContaining(why),
    codes: ['undecoded-call', 'not-simulated'],
  })
})

test('the opcode that is invalid by design still fails', async () => {
  expect(await review(call(HUNGRY, 'halt()'))).toMatchObject({
    engine: 'local',
    reason: 'invalid opcode',
    codes: ['undecoded-call', 'will-revert'],
  })
})

test("a header with a slot number brings Amsterdam's opcodes", async () => {
  // Reverts unless SLOTNUM is 0x11.
  const code = '0x4b601114600a575f5ffd5b'
  const runAt = (slotNumber) => review(call(EXOTIC, 'run()'), { code, header: { slotNumber } })
  expect(await runAt('0x10')).toMatchObject({ status: 'success', engine: 'local' })
  expect(await runAt('0x0')).toMatchObject({ status: 'reverted', engine: 'local' })
})

test.each([
  ['the embedded EVM under Amsterdam', 'local', undefined],
  ["a node with only the protocol's log", 'node', [PROTOCOL_LOG]],
  ['a node with both logs', 'node', [NODE_LOG, PROTOCOL_LOG]],
  ['a node with only its own log', 'node', [NODE_LOG]],
])('two equal payments are the coin, each counted once, by %s', async (_, engine, coinLogs) => {
  const payment = { to: stranger(1), value: 7n }
  const calls = [payment, payment, ...(engine === 'node' ? [call(EXOTIC, 'run()')] : [])]
  const simulation = await review(batch(calls), { header: { slotNumber: '0x10' }, code: '0xeff000', coinLogs })
  expect(simulation).toMatchObject({
    engine,
    transfers: Array(2).fill({ asset: { standard: 'coin' }, amount: '7' }),
    balanceChanges: [{ asset: { standard: 'coin' }, amount: '-14' }],
  })
})
