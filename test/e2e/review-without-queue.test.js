// What is queued may be replaced, so it must hide no harm.
import { pad, zeroAddress } from 'viem'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { alice, bob, carol, startAnvil } from '../support/anvil.js'
import { call, exportOf, stranger } from '../support/calls.js'
import { alarmsOf, benchFor } from '../support/harm.js'
import { machineOf } from '../support/machine.js'
import { deployZodiac } from '../support/zodiac.js'

const CODE = {
  allowsAll: '0x00',
  refusesAll: '0x60006000fd',
  // 6,000 slots, chosen by values that differ between a node's trace and the embedded EVM.
  readsMuch: '0x6117705b5a3a60201b014260601b015450600190038060035700',
}
let chain, machine

beforeAll(async () => {
  chain = await startAnvil()
  machine = await machineOf(chain, alice)
})
afterAll(() => chain.stop())

/** It takes any address for a guard. */
const oldSafe = () => benchFor(chain, machine, { version: '1.3.0' })

async function contract(kind, name = kind) {
  await chain.request('anvil_setCode', stranger(name), CODE[kind])
  return stranger(name)
}

async function reviewBehind({ safe, store, review }, queued, tx) {
  let nonce = await safe.read('nonce')
  for (const each of queued) await store({ ...each, nonce: nonce++ })
  return review({ ...tx, nonce })
}

test('removing a guard is a danger although the queue removes it first', async () => {
  const [guarded, bare] = [await oldSafe(), await oldSafe()]
  await guarded.safe.change('setGuard', await contract('allowsAll'))
  const removal = ({ safe }) => call(safe.address, 'setGuard(address)', zeroAddress)
  const { findings } = await reviewBehind(guarded, [removal(guarded)], removal(guarded))
  expect(findings).toMatchObject([{ code: 'guard-change', message: expect.stringMatching(/^If the queued/) }])
  expect(alarmsOf(await reviewBehind(bare, [removal(bare)], removal(bare)))).toEqual([])
})

test('a guard that locks is found behind a queue that makes it fail, or that cannot be simulated', async () => {
  const locking = await contract('refusesAll')
  const install = ({ safe }, guard) => call(safe.address, 'setGuard(address)', guard)
  const twice = await oldSafe()
  const failing = await reviewBehind(twice, [install(twice, locking)], install(twice, locking))
  expect(alarmsOf(failing)).toEqual(['guard-change', 'guard-lockout', 'will-revert'])

  const heavy = [await contract('readsMuch', 1), await contract('readsMuch', 2)].map((to) => ({
    to,
    data: '0x12345678',
  }))
  const slow = await oldSafe()
  const skipped = await reviewBehind(slow, heavy, install(slow, locking))
  expect(alarmsOf(skipped)).toEqual(['guard-change', 'guard-lockout', 'not-simulated'])
})

test("a threshold below today's is a change although the queue lowers it first, and one above is not", async () => {
  async function alarms(today, queued) {
    const bench = await benchFor(chain, machine, { owners: [alice, bob, carol], threshold: today })
    const { address } = bench.safe
    const addition = call(address, 'addOwnerWithThreshold(address,uint256)', stranger('new'), queued)
    return alarmsOf(await reviewBehind(bench, [call(address, 'changeThreshold(uint256)', queued)], addition))
  }
  expect(await alarms(3, 2n)).toEqual(['owner-change', 'threshold-change'])
  expect(await alarms(2, 3n)).toEqual(['owner-change'])
})

test('a faulty module is named until it is really disabled', async () => {
  const bench = await benchFor(chain, machine)
  const roles = await (await deployZodiac(chain)).install('RolesV2', bench.safe)
  const removal = call(bench.safe.address, 'disableModule(address,address)', pad('0x01', { size: 20 }), roles)
  const payment = { to: bob.address, value: 1n }
  expect(alarmsOf(await reviewBehind(bench, [removal], payment))).toEqual(['has-faulty-module'])
  await bench.execute({ ...removal, nonce: await bench.safe.read('nonce') })
  expect(alarmsOf(await bench.review(payment))).toEqual([])
})

test('false signatures do not decide which rival is applied', async () => {
  const { safe, store, review } = await benchFor(chain, machine, { owners: [alice, bob, carol], threshold: 3 })
  const signed = await store({ to: bob.address, value: 1n })
  await machine.ok(`tx sign ${signed} --yes`)
  const signatures = [bob, carol].map(({ address }) => ({
    signer: address,
    signature: `${pad(address)}${'0'.repeat(64)}01`,
  }))
  const padded = { ...exportOf(chain, safe, { to: bob.address, value: 2n }), signatures }
  await machine.ok(`tx import ${machine.write('padded.json', padded)} --offline`)
  const { queue } = await review({ to: bob.address, value: 3n, nonce: 1n })
  expect(queue.applied).toMatchObject([{ safeTxHash: signed }])
})
