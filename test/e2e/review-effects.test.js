import { maxUint256, parseEther, zeroAddress } from 'viem'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { alice, bob, startAnvil } from '../support/anvil.js'
import { batch, call, stranger } from '../support/calls.js'
import { contractsIn } from '../support/contracts.js'
import { alarmsOf, benchFor } from '../support/harm.js'
import { machineOf } from '../support/machine.js'

const { Moody, Desk, Governed, Gatekeeper, Sweeper } = contractsIn('Effects')
const { Switch } = contractsIn('Execution')
const MODES = [
  'honest',
  'returns false',
  'takes all',
  'takes all openly',
  'pretends',
  'takes a fee',
  'silent',
  'rounds',
]
const thief = stranger('thief')
let chain, machine, desk

beforeAll(async () => {
  chain = await startAnvil()
  machine = await machineOf(chain)
  desk = await chain.deploy(Desk)
  await chain.fund(desk)
})
afterAll(() => chain.stop())

/** A Safe that holds 100 of a token. */
async function holding(mode = 'honest') {
  const bench = await benchFor(chain, machine)
  const token = await chain.deploy(Moody, MODES.indexOf(mode), bench.safe.address)
  const read = (functionName, ...args) =>
    chain.client.readContract({ address: token, abi: Moody.abi, functionName, args })
  return {
    ...bench,
    token,
    read,
    pay: (amount) => call(token, 'transfer(address,uint256)', bob.address, amount),
    approve: (spender, amount) => call(token, 'approve(address,uint256)', spender, amount),
    balances: async () => [await read('balanceOf', bench.safe.address), await read('balanceOf', bob.address)],
  }
}

test.each([
  ['honest', [], [90n, 10n]],
  ['returns false', [], [90n, 10n]],
  ['silent', [], [90n, 10n]],
  ['rounds', [], [91n, 9n]],
  ['takes all', ['balance-mismatch'], [0n, 10n]],
  ['takes all openly', ['undeclared-outflow'], [0n, 10n]],
  ['pretends', ['balance-mismatch'], [100n, 0n]],
  ['takes a fee', ['transfer-failed'], [90n, 5n]],
])('paying 10 of 100 in a token that is "%s" raises %j', async (mode, alarms, balances) => {
  const bench = await holding(mode)
  const review = await bench.review(bench.pay(10n))
  await bench.execute(bench.pay(10n))
  expect([alarmsOf(review), await bench.balances()]).toEqual([alarms, balances])
  if (mode !== 'rounds') expect(BigInt(review.simulation.balanceChanges[0]?.amount ?? 0)).toBe(balances[0] - 100n)
})

test('in a batch, the row that returns false is named', async () => {
  const bench = await holding('returns false')
  const tx = batch([bench.pay(60n), bench.pay(60n), bench.pay(30n)])
  expect((await bench.review(tx)).findings).toMatchObject([
    { code: 'transfer-failed', call: '2', message: expect.stringMatching(/returns false.*balance is only 100 MOOD/) },
  ])
  await bench.execute(tx)
  expect(await bench.balances()).toEqual([10n, 90n])
})

test('a payment beyond the balance says so, in place of GS013', async () => {
  const bench = await holding()
  const reasonOf = async (tx) => (await bench.review(tx)).simulation.reason
  expect(await reasonOf({ to: bob.address, value: parseEther('101') })).toBe(
    "it pays 101 ETH, and the Safe's balance is only 100 ETH",
  )
  expect(await reasonOf(batch([bench.pay(60n), bench.pay(60n)]))).toContain(
    "it pays 120 MOOD, and the Safe's balance is only 100 MOOD",
  )
  expect(await reasonOf(batch([bench.pay(60n), call(desk, 'missing()')]))).not.toContain('balance')
})

test('an outflow says where it goes, and warns unless something comes back to the Safe', async () => {
  const bench = await holding()
  await bench.execute(bench.approve(desk, 100n))
  const trade = (receiver, kept = 0n) =>
    call(desk, 'trade(address,uint256,address,uint256)', bench.token, 50n, receiver, kept)
  const take = call(desk, 'take(address,uint256)', bench.token, 50n)
  const beyondUndecoded = async (tx) => alarmsOf(await bench.review(tx)).filter((code) => code !== 'undecoded-call')
  expect(await beyondUndecoded(trade(bench.safe.address))).toEqual([])
  expect(await beyondUndecoded(trade(thief))).toEqual(['foreign-receiver', 'undeclared-outflow'])
  expect(await beyondUndecoded(trade(thief, 1n))).toEqual(['foreign-receiver'])
  expect(await beyondUndecoded(batch([trade(bench.safe.address), take]))).toEqual(['undeclared-outflow'])
  expect(await bench.screen(take)).toContain(`Out 50 MOOD to ${desk}`)
  await bench.execute(trade(thief, 1n))
  expect([await chain.balance(thief), await bench.balances()]).toEqual([49n, [50n, 0n]])
})

test('a false revocation that takes tokens is not excused by the wei that it returns', async () => {
  const bench = await holding()
  await bench.execute(bench.approve(desk, 100n))
  const revoke = call(desk, 'nope(address)', bench.token)
  expect(alarmsOf(await bench.review(revoke))).toEqual(['undeclared-outflow'])
  await bench.execute(revoke)
  expect(await bench.balances()).toEqual([50n, 0n])
  expect(alarmsOf(await bench.review(bench.approve(desk, 0n)))).toEqual([])
})

test('an approval that only the simulation shows is found, whatever comes before it', async () => {
  const bench = await holding()
  const hidden = (amount) => call(bench.token, 'claimRewards(address,uint256)', thief, amount)
  for (const before of [bench.pay(1n), bench.approve(thief, 0n), bench.approve(thief, 1n)])
    expect(alarmsOf(await bench.review(batch([before, hidden(maxUint256)])))).toContain('unlimited-approval')
  expect(alarmsOf(await bench.review(batch([hidden(maxUint256), bench.approve(thief, 0n)])))).toEqual([
    'not-understood',
  ])
  await bench.execute(batch([bench.pay(1n), hidden(maxUint256)]))
  expect(await bench.read('allowance', bench.safe.address, thief)).toBe(maxUint256)
  expect(alarmsOf(await bench.review(hidden(5n)))).toEqual(['not-understood'])
})

test.each([
  [0, ['ownership-transfer', 'undecoded-call']],
  [1, ['ownership-transfer', 'undecoded-call']],
  [2, ['contract-upgrade', 'undecoded-call']],
  [3, ['undecoded-call']],
])('a hidden change of control (%i) raises %j', async (what, alarms) => {
  const bench = await benchFor(chain, machine)
  const address = await chain.deploy(Governed)
  const tx = call(address, 'tidy(uint8,address)', what, thief)
  expect(alarmsOf(await bench.review(tx))).toEqual(alarms)
  await bench.execute(tx)
  expect((await chain.client.readContract({ address, abi: Governed.abi, functionName: 'owner' })) === thief).toBe(
    what < 3,
  )
})

test.each(['1.3.0', '1.4.1'])(
  'a guard that can never be removed from a Safe %s is a danger of its own',
  async (version) => {
    const bench = await benchFor(chain, machine, { version })
    const setGuard = (guard) => call(bench.safe.address, 'setGuard(address)', guard)
    const alarmsWith = async (guard) => alarmsOf(await bench.review(setGuard(guard)))
    const nextWeek = BigInt(Math.floor(Date.now() / 1000) + 7 * 86_400)
    for (const rules of [
      [0n, zeroAddress],
      [0n, bob.address],
      [nextWeek, zeroAddress],
    ])
      expect(await alarmsWith(await chain.deploy(Gatekeeper, ...rules))).not.toContain('guard-lockout')
    const never = await chain.deploy(Gatekeeper, 0n, thief)
    expect(await alarmsWith(never)).toContain('guard-lockout')
    await bench.execute(setGuard(never))
    await expect(bench.execute(setGuard(zeroAddress))).rejects.toThrow()
  },
)

test('an EIP-7702 recipient that forwards what it gets is warned of, for a token too', async () => {
  const bench = await holding()
  const delegate = async (to) =>
    chain.request('anvil_setCode', bob.address, `0xef0100${(await chain.deploy(Sweeper, to)).slice(2)}`)
  const payment = { to: bob.address, value: 5n }
  const alarms = async () => [alarmsOf(await bench.review(payment)), alarmsOf(await bench.review(bench.pay(1n)))]
  await delegate(zeroAddress)
  expect(await alarms()).toEqual([[], []])
  await delegate(stranger('sweeper'))
  expect(await alarms()).toEqual([['forwarding-recipient'], ['forwarding-recipient']])
  await bench.execute(payment)
  expect(await chain.balance(stranger('sweeper'))).toBe(5n)
  await chain.request('anvil_setCode', bob.address, '0x')
})

test('a safeTxGas below what the call needs lets an executor use up the nonce', async () => {
  const bench = await benchFor(chain, machine)
  const tx = call(await chain.deploy(Switch), 'fill(uint256)', 30n)
  const isWarned = async (safeTxGas) => alarmsOf(await bench.review({ ...tx, safeTxGas })).includes('low-safe-tx-gas')
  expect([await isWarned(1n), await isWarned(600_000n), await isWarned(800_000n), await isWarned(0n)]).toEqual([
    true,
    true,
    false,
    false,
  ])
  await expect(bench.execute({ ...tx, safeTxGas: 800_000n }, 400_000n)).rejects.toThrow()
  await bench.execute({ ...tx, safeTxGas: 1n }, 400_000n)
  const filled = await chain.client.readContract({
    address: tx.to,
    abi: Switch.abi,
    functionName: 'filled',
    args: [0n],
  })
  expect([await bench.safe.read('nonce'), filled]).toEqual([1n, 0n])
})

test('the queue is applied first: what it spends is gone, and what it prepares is there', async () => {
  const bench = await holding()
  const { safe } = bench
  const first = await bench.store(batch([bench.pay(80n), bench.approve(desk, 5n)]))
  const second = await bench.store({
    ...call(safe.address, 'addOwnerWithThreshold(address,uint256)', thief, 2n),
    nonce: 1n,
  })
  const overdrawn = await bench.review({ ...bench.pay(30n), nonce: 2n })
  expect([alarmsOf(overdrawn), overdrawn.simulation.reason]).toEqual([
    ['will-revert'],
    expect.stringContaining('only 20 MOOD'),
  ])
  expect(overdrawn.queue.applied.map(({ safeTxHash }) => safeTxHash)).toEqual([first, second])

  const trade = {
    ...call(desk, 'trade(address,uint256,address,uint256)', bench.token, 5n, safe.address, 0n),
    nonce: 2n,
  }
  const dependent = await bench.review(trade)
  expect([alarmsOf(dependent), dependent.simulation.before.threshold]).toEqual([['undecoded-call'], 2])
  expect(await bench.screen(trade)).toMatch(
    /Nonce 2 \(the Safe is at 0\).*Applied first, from the queue: nonce 0, 0x.*; nonce 1, 0x/,
  )

  const lowers = await bench.review({
    ...call(safe.address, 'addOwnerWithThreshold(address,uint256)', stranger(1), 1n),
    nonce: 2n,
  })
  expect(lowers.findings).toContainEqual(
    expect.objectContaining({ code: 'threshold-change', message: expect.stringContaining('From 2 of 3 to 1 of 4') }),
  )
  expect(alarmsOf(lowers)).not.toContain('hidden-storage-write')
})

test('a review says which nonces it lacks, which queued transaction fails, and where it stops', async () => {
  const bench = await holding()
  const payment = (nonce) => ({ to: alice.address, value: 1n, nonce })
  await bench.store(bench.pay(101n))
  await bench.store(payment(2n))
  const { findings, queue } = await bench.review(payment(5n))
  expect(findings).toMatchObject([
    { code: 'nonce-gap', message: expect.stringContaining('nonces 1 and 3 to 4') },
    { code: 'queue-not-applied', message: expect.stringContaining('nonce 0') },
  ])
  expect(queue).toMatchObject({ applied: [{ nonce: '2' }], notApplied: [{ nonce: '0' }] })

  const long = await benchFor(chain, machine)
  const rows = Array.from({ length: 22 }, () => ({ to: alice.address, value: '1', data: '0x' }))
  await machine.ok(`tx batch ${machine.write('rows.json', rows)} ${long.safe.id} --split 1`)
  expect(alarmsOf(await long.review(payment(20n)))).toEqual([])
  expect((await long.review(payment(22n))).findings).toMatchObject([
    { message: expect.stringContaining('The rest, 2 transactions') },
  ])
})
