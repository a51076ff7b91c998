import { concatHex, maxUint256, parseEther, zeroAddress } from 'viem'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { alice, bob, startAnvil } from '../support/anvil.js'
import { batch, call, stranger } from '../support/calls.js'
import { contractsIn } from '../support/contracts.js'
import { alarmsOf, benchFor } from '../support/harm.js'
import { machineOf } from '../support/machine.js'

const { Moody, Sweeper } = contractsIn('Effects')
const { Pickpocket, FalsePermit2, Shares, Crowd } = contractsIn('Decoys')
const STYLES = ['rounds down', 'rounds up', 'burns and mints', 'reports nothing', 'reports interest']
const thief = stranger('thief')
let chain, machine

beforeAll(async () => {
  chain = await startAnvil()
  machine = await machineOf(chain)
})
afterAll(() => chain.stop())

async function holding(contract = Moody, style = 0) {
  const bench = await benchFor(chain, machine)
  const token = await chain.deploy(contract, style, bench.safe.address)
  const read = (functionName, ...args) =>
    chain.client.readContract({ address: token, abi: Moody.abi, functionName, args })
  return { ...bench, token, read, alarms: async (tx) => alarmsOf(await bench.review(tx)) }
}

test('a worthless token in return excuses no outflow from a call that trades nothing', async () => {
  const { token, safe, read, alarms, execute } = await holding()
  const pickpocket = await chain.deploy(Pickpocket, token)
  await execute(call(token, 'approve(address,uint256)', pickpocket, 100n))
  const revoke = (to) => call(to, 'approve(address,uint256)', thief, 0n)
  const harms = [revoke(pickpocket), { to: pickpocket, value: 1n }, { to: pickpocket }]
  for (const tx of [...harms, call(pickpocket, 'decreaseAllowance(address,uint256)', thief, 1n)])
    expect.soft(await alarms(tx)).toEqual(['undeclared-outflow'])
  const deposit = (assets) => call(pickpocket, 'deposit(uint256,address)', assets, safe.address)
  for (const tx of [deposit(1n), call(pickpocket, 'withdraw(uint256)', 1n)])
    expect.soft(await alarms(tx)).toEqual(['undeclared-outflow'])
  expect(await alarms(deposit(100n))).toEqual([])
  expect(await alarms(revoke(token))).toEqual([])
  await execute(revoke(pickpocket))
  expect(await read('balanceOf', safe.address)).toBe(0n)
})

test("another contract's report of a revocation hides no approval", async () => {
  const { token, safe, read, alarms, execute } = await holding()
  const hidden = call(token, 'claimRewards(address,uint256)', thief, maxUint256)
  const decoy = call(await chain.deploy(FalsePermit2), 'approve(address,address,uint160,uint48)', token, thief, 0n, 0)
  expect(await alarms(batch([hidden, decoy]))).toContain('unlimited-approval')
  expect(await alarms(decoy)).not.toContain('unlimited-approval')
  await execute(batch([hidden, decoy]))
  expect(await read('allowance', safe.address, thief)).toBe(maxUint256)
})

test('a queued approval, which may be rejected, hides no approval', async () => {
  const { token, alarms, store } = await holding()
  await store(call(token, 'approve(address,uint256)', thief, maxUint256))
  const hidden = { ...call(token, 'claimRewards(address,uint256)', thief, maxUint256), nonce: 1n }
  expect(await alarms(hidden)).toContain('unlimited-approval')
})

test('the balance is not given as the cause of a failure where another call may add to it', async () => {
  const { token, review } = await holding()
  const tx = batch([call(token, 'missing()'), { to: bob.address, value: parseEther('101') }])
  expect((await review(tx)).simulation.reason).toContain('not counting what its other calls bring in')
})

test('writes to many contracts hide no loss of a token that reports nothing', async () => {
  const { token, safe, read, alarms, execute } = await holding(Shares, STYLES.indexOf('reports nothing'))
  const tx = { to: await chain.deploy(Crowd, token, 35n), value: 1n }
  expect(await alarms(tx)).toEqual(['balance-mismatch'])
  await execute(tx)
  expect(await read('balanceOf', safe.address)).toBe(10n ** 12n - 100n)
})

test.each(STYLES)('a payout in an honest token that %s raises nothing', async (style) => {
  const { token, alarms } = await holding(Shares, STYLES.indexOf(style))
  const rows = Array.from({ length: 12 }, (_, row) =>
    call(token, 'transfer(address,uint256)', stranger(row), 10n ** 6n),
  )
  expect(await alarms(batch(rows))).toEqual([])
})

test('a recipient that forwards the coin is found at the end of a long payout', async () => {
  const { alarms, execute } = await holding()
  const last = stranger('last')
  const tx = batch([...Array.from({ length: 60 }, (_, row) => stranger(row)), last].map((to) => ({ to, value: 5n })))
  const delegate = async (to) =>
    chain.request('anvil_setCode', last, concatHex(['0xef0100', await chain.deploy(Sweeper, to)]))
  await delegate(zeroAddress)
  expect(await alarms(tx)).toEqual([])
  await delegate(thief)
  expect(await alarms(tx)).toEqual(['forwarding-recipient'])
  await execute(tx)
  expect(await chain.balance(thief)).toBe(5n)
})

test('the signatures heading says what the queue will make necessary', async () => {
  const { safe, store, screen } = await holding()
  const pay = { to: bob.address, value: parseEther('1') }
  await store(call(safe.address, 'changeThreshold(uint256)', 2n))
  expect(await screen({ ...pay, nonce: 1n })).toContain('Signatures: 0 of 2 needed after the queue (0 of 1 today)')
  expect(await screen(pay)).toContain('Signatures: 0 of 1 needed missing')
})

test('a signature does not lead on to executing while earlier nonces are open', async () => {
  const [signer, safe] = [await machineOf(chain, alice), await chain.deploySafe({ threshold: 1 })]
  async function afterSigning(nonce) {
    const { safeTxHash } = await signer.json(`tx create ${safe.id} --to ${bob.address} --value 1 --nonce ${nonce}`)
    return (await signer.ok(`tx sign ${safeTxHash} --yes`)).stdout
  }
  expect(await afterSigning(0)).toContain('Next: safe tx execute')
  expect(await afterSigning(1)).toMatch(/Earlier nonces come first.*safe tx review/)
})
