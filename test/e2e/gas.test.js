import { parseEther, parseTransaction } from 'viem'
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest'
import { alice, startAnvil } from '../support/anvil.js'
import { encode } from '../support/calls.js'
import { contractsIn } from '../support/contracts.js'
import { isSend } from '../support/gateway.js'
import { flat, machineOf } from '../support/machine.js'
import { proxyRpc, refusal } from '../support/servers.js'

const CAP = 2n ** 24n
const { FeeOracle, GasHungry } = contractsIn('Fees')
let chain, gateway, machine, hungry, oracleCode, cap, behave

beforeAll(async () => {
  chain = await startAnvil({ args: ['--gas-limit', '60000000'] })
  gateway = await proxyRpc(chain, {
    each(call) {
      const { gas } = isSend(call) ? parseTransaction(call.params[0]) : {}
      return gas > cap ? refusal(`transaction gas limit too high (cap: ${cap}, tx: ${gas})`) : behave?.(call)
    },
  })
  machine = await machineOf(gateway, alice)
  await machine.ok('config set abiLookup false')
  hungry = await chain.deploy(GasHungry)
  oracleCode = await chain.client.getCode({ address: await chain.deploy(FeeOracle) })
})
afterEach(() => {
  cap = undefined
  behave = undefined
})
afterAll(() => {
  gateway.stop()
  chain.stop()
})

async function needing(gas, version = '1.4.1') {
  const safe = await chain.deploySafe({ version, threshold: 1 })
  return (await machine.json(`tx create ${safe.id} --to ${hungry} --data ${encode('want(uint256)', gas)}`)).safeTxHash
}
const limitOf = async (hash) =>
  (await chain.client.getTransaction({ hash: (await machine.json(`tx execute ${hash}`)).txHash })).gas

test.each(['1.4.1', '1.1.1'])('on a Safe %s, the margin never takes what fits over the cap', async (version) => {
  cap = CAP
  expect(await limitOf(await needing(15_000_000n, version))).toBe(CAP)
})

test('a chain without the cap gets the gas that is needed', async () => {
  expect(await limitOf(await needing(20_000_000n))).toBeGreaterThan(20_000_000n)
})

test('a cap that the chain names is kept to', async () => {
  cap = 22_000_000n
  expect(await limitOf(await needing(20_000_000n))).toBe(cap)
})

test('what cannot fit is refused with the cap, and with what to do', async () => {
  cap = CAP
  const hash = await needing(20_000_000n)
  expect(await machine.refuses(`tx execute ${hash}`, { mayStore: true })).toMatchObject({
    error: expect.stringContaining('cap: 16777216'),
    hint: expect.stringContaining('--split'),
  })
  behave = ({ method }) => (method === 'eth_estimateGas' ? refusal('execution reverted: GS013', 3) : undefined)
  expect((await machine.refuses(`tx execute ${hash}`)).error).toContain('more gas than one transaction may have')
})

test.each([
  ['the OP Stack', '0x420000000000000000000000000000000000000F'],
  ['Scroll', '0x5300000000000000000000000000000000000002'],
])('the L1 data fee of %s is shown, and counted against the balance', async (_, oracle) => {
  const hash = await needing(0n)
  await chain.fund(alice.address, parseEther('0.1'))
  await chain.request('anvil_setCode', oracle, oracleCode)
  expect(await machine.refuses(`tx execute ${hash}`)).toMatchObject({
    exitCode: 7,
    error: expect.stringContaining('L1 data fee'),
  })
  await chain.fund(alice.address)
  // 548 bytes of calldata and 192 for the rest of the transaction, at 0.001 each.
  expect(flat((await machine.ok(`tx execute ${hash} --yes`)).stdout)).toMatch(
    /at most 0\.740\d+ ETH, with today's L1 data fee of 0\.74 ETH/,
  )
  await chain.request('anvil_setCode', oracle, '0x')
  expect((await machine.ok(`tx execute ${await needing(0n)} --yes`)).stdout).not.toContain('L1')
})
