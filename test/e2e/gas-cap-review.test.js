import { numberToHex } from 'viem'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { alice, startAnvil } from '../support/anvil.js'
import { batch, call, encode, exportOf, stranger } from '../support/calls.js'
import { contractsIn } from '../support/contracts.js'
import { createMachine, machineOf } from '../support/machine.js'
import { proxyRpc } from '../support/servers.js'

const CAP = 2n ** 24n
const { Hungry } = contractsIn('Chains')
const HUNGRY = stranger('hungry')
/** A call that only the node can judge. */
const PRECOMPILE = { to: `0x${'64'.padStart(40, '0')}`, data: '0x01' }
const running = []
let local

async function worldOn(chainId, args = []) {
  const chain = await startAnvil({ chainId, args })
  running.push(chain)
  await chain.request('anvil_setCode', HUNGRY, Hungry.runtime)
  const machine = createMachine()
  if (chainId === 31337) await machine.useChain(chain)
  else await machine.ok(`config chains edit ${chainId} --rpc-url ${chain.url}`)
  return { chain, machine, safe: await chain.deploySafe({ threshold: 1 }) }
}

beforeAll(async () => {
  local = await worldOn(31337)
})
afterAll(() => {
  for (const each of running) each.stop()
})

async function review(tx, { chain, machine, safe } = local, more = '') {
  const file = machine.write('tx.json', exportOf(chain, safe, tx))
  const { findings, simulation } = await machine.json(`tx review ${file} --no-abi-lookup ${more}`)
  return { ...simulation, warning: findings.find(({ code }) => code === 'exceeds-gas-cap') }
}

/** Whether anvil can run it with the cap as its gas. */
function runsUnderCap({ to, data, operation = 0 }) {
  const approval = `0x${alice.address.slice(2).padStart(64, '0')}${'0'.repeat(64)}01`
  const nobody = `0x${'0'.repeat(40)}`
  const execution = encode(
    'execTransaction(address,uint256,bytes,uint8,uint256,uint256,uint256,address,address,bytes)',
    ...[to, 0n, data, operation, 0n, 0n, 0n, nobody, nobody, approval],
  )
  const request = { from: alice.address, to: local.safe.address, data: execution, gas: numberToHex(CAP) }
  return local.chain.request('eth_call', request, 'latest').then(
    () => true,
    () => false,
  )
}

const using = (gas) => call(HUNGRY, 'expand(uint256)', BigInt(Math.floor(Math.sqrt(512 * gas + 768 ** 2) - 768)))
const refunded = (slots) => call(HUNGRY, 'fillAndClear(uint256)', slots)

test.each([
  ['20 million', () => using(20e6), 'local', false],
  ['16.5 million, with the 64ths held back', () => using(16.5e6), 'local', false],
  ['16 million', () => using(16e6), 'local', true],
  ['18 million, a fifth of it refunded', () => refunded(800n), 'local', false],
  ['all it has on a halt that it survives', () => call(HUNGRY, 'surviveHalt()'), 'local', true],
  ['18 million on the node, a fifth of it refunded', () => batch([PRECOMPILE, refunded(800n)]), 'node', false],
  ['16.5 million on the node', () => batch([PRECOMPILE, using(16.5e6)]), 'node', false],
  ['15 million on the node', () => batch([PRECOMPILE, using(15e6)]), 'node', true],
])('using %s is warned of exactly if anvil cannot run it under the cap', async (_, make, engine, fits) => {
  const { warning, ...simulation } = await review(make())
  expect(simulation).toMatchObject({ status: 'success', engine })
  expect([await runsUnderCap(make()), warning?.level]).toEqual([fits, fits ? undefined : 'warning'])
})

test('calldata or safeTxGas alone shows it, even offline', async () => {
  const warningFor = async (tx) => (await review({ to: stranger(1), ...tx }, local, '--offline')).warning?.message
  expect(await warningFor({ data: `0x${'ff'.repeat(420_000)}` })).toMatch(
    /at least 16,8\d\d,\d+ gas.*if this chain.*Split/,
  )
  expect(await warningFor({ data: `0x${'00'.repeat(420_000)}` })).toBeUndefined()
  expect(await warningFor({ safeTxGas: 17_000_000n })).toContain('Lower its safeTxGas')
  expect(await warningFor({ safeTxGas: 1_000_000n })).toBeUndefined()
})

test('each chain is held to its own cap, and running out of a stipend is only a failure', async () => {
  const args = ['--gas-limit', '100000000']
  const [base, arbitrum] = await Promise.all([worldOn(8453, args), worldOn(42161, args)])
  expect((await review(using(20e6), base)).warning.message).toContain('this chain allows one transaction 16,777,216')
  expect((await review(using(20e6), arbitrum)).warning).toBeUndefined()
  expect((await review(using(33e6), arbitrum)).warning.message).toContain('32,000,000')
  expect(await review(using(70e6), base)).toMatchObject({ status: 'skipped', warning: { level: 'warning' } })
  expect(await review(call(HUNGRY, 'starve()'), base)).toMatchObject({ status: 'reverted', warning: undefined })
})

test('under Amsterdam new state counts towards the block, and not towards the cap', async () => {
  const node = await proxyRpc(local.chain, {
    each: async (request, forward) =>
      request.method === 'eth_getBlockByNumber'
        ? { result: { ...(await forward(request)).result, slotNumber: '0x10' } }
        : undefined,
  })
  running.push(node)
  const amsterdam = { ...local, machine: await machineOf(node) }
  const filled = await review(call(HUNGRY, 'fill(uint256)', 200n), amsterdam)
  expect([filled.status, BigInt(filled.gasUsed) > CAP, filled.warning]).toEqual(['success', true, undefined])
  expect((await review(call(HUNGRY, 'fill(uint256)', 300n), amsterdam)).warning.message).toContain('latest block holds')
  expect((await review(using(20e6), amsterdam)).warning.message).toContain('16,777,216')
})

test('a batch is warned of before it has too many plain payments for the cap', async () => {
  const { machine, safe } = local
  async function outcomeOf(count) {
    // Each batch has its own recipients: one that is queued before it would have paid for creating their accounts.
    const payment = (_, index) => ({ to: stranger(`${count}-${index}`), value: '1', data: '0x' })
    const transactions = Array.from({ length: count }, payment)
    const { stdout, stderr } = await machine.ok(
      `tx batch ${machine.write('b.json', { transactions })} ${safe.id} --json`,
    )
    const { findings } = await machine.json(`tx review ${JSON.parse(stdout).safeTxHash}`)
    return [stderr.includes('more gas'), findings.some(({ code }) => code === 'exceeds-gas-cap')]
  }
  expect([await outcomeOf(400), await outcomeOf(480)]).toEqual([
    [false, false],
    [true, true],
  ])
})
