import { afterAll, beforeAll, expect, test } from 'vitest'
import { alice, bob, carol, dave, startAnvil } from '../support/anvil.js'
import { machineOf } from '../support/machine.js'
import { startService } from '../support/service.js'
import { machineWithService, proposeAt } from '../support/team.js'

let chain
let machine

beforeAll(async () => {
  chain = await startAnvil()
  machine = await machineOf(chain, alice)
})
afterAll(() => chain.stop())

async function queue(safe, more, { signed = true } = {}) {
  const { safeTxHash } = await machine.json(`tx create ${safe.id} --to ${dave.address} --data 0x ${more}`)
  if (signed) await machine.ok(`tx sign ${safeTxHash} --yes --accept-risk gas-refund`)
  return safeTxHash
}

const hashesOf = ({ executed }) => executed.map(({ safeTxHash }) => safeTxHash)

test('it executes the ready ones in order, and never stands in for a missing signature', async () => {
  const safe = await chain.deploySafe({ owners: [alice] })
  const ready = [await queue(safe, '--value 1wei'), await queue(safe, '--value 2wei')]
  await queue(safe, '--value 3wei', { signed: false })
  await queue(safe, '--value 4wei')

  const result = await machine.json(`tx execute --all ${safe.id} --yes`)
  expect(hashesOf(result)).toEqual(ready)
  expect(result.stopped).toBe('Nonce 2 has 0 signatures, and needs 1.')
  for (const { txHash } of result.executed)
    expect((await chain.client.getTransactionReceipt({ hash: txHash })).status).toBe('success')
  expect(await safe.read('nonce')).toBe(2n)
  expect(hashesOf(await machine.json(`tx execute --all ${safe.id} --yes`))).toEqual([])
})

test.each([
  ['has a rival', '--value 2wei', '--value 3wei --nonce 1', 'compete for nonce 1'],
  ['would revert', '--value 1000ether', undefined, 'would'],
  ['has a danger', '--value 2wei --gas-price 1', undefined, 'danger'],
])('it stops at one that %s, and tells what it had executed', async (_, second, rival, cause) => {
  const safe = await chain.deploySafe({ owners: [alice] })
  const first = await queue(safe, '--value 1wei')
  await queue(safe, second)
  if (rival) await queue(safe, rival, { signed: false })

  const failure = await machine.refuses(`tx execute --all ${safe.id} --yes`, { mayStore: true })
  expect(failure.error).toContain(cause)
  expect(hashesOf(failure)).toEqual([first])
  expect(await safe.read('nonce')).toBe(1n)
})

test('it takes transactions and rivals from the service, and shows each review', async () => {
  const service = await startService(chain)
  const safe = await chain.deploySafe({ owners: [bob] })
  const relayer = await machineWithService(chain, service, carol)
  const proposed = [await proposeAt(service, safe, 0), await proposeAt(service, safe, 1)]
  await proposeAt(service, safe, 2)
  await proposeAt(service, safe, 2, { value: 6n })

  const { code, stdout, stderr } = await relayer.run(`tx execute --all ${safe.id} --yes`)
  expect([code, await safe.read('nonce')]).toEqual([1, 2n])
  for (const { safeTxHash } of proposed) expect(stdout + stderr).toContain(safeTxHash)
  expect(stderr).toContain('compete for nonce 2')
  await service.stop()
})

test('it does not go with a flag that names one transaction', async () => {
  const { id } = await chain.deploySafe()
  expect((await machine.refuses(`tx execute --all ${id} --nonce 0`)).error).toContain('cannot be used with')
})
