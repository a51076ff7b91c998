import { afterAll, beforeAll, expect, test } from 'vitest'
import { alice, carol, startAnvil } from '../support/anvil.js'
import { machineOf } from '../support/machine.js'
import { serve } from '../support/servers.js'
import { startService } from '../support/service.js'
import { machineWithService } from '../support/team.js'

let chain, service, machine, safe

beforeAll(async () => {
  chain = await startAnvil()
  service = await startService(chain)
  machine = await machineWithService(chain, service, alice)
  safe = await chain.deploySafe()
})
afterAll(() => {
  chain.stop()
  service.stop()
})

test('pages are asked of the configured URL, whatever host, port or path their links name', async () => {
  const elsewhere = await serve((_, response) => response.end())
  const history = ['1', '2', '3'].map((digit) => ({
    txType: 'ETHEREUM_TRANSACTION',
    executionDate: '2026-01-02T03:04:05Z',
    txHash: `0x${digit.repeat(64)}`,
    transfers: [{ type: 'ETHER_TRANSFER', from: carol.address, to: safe.address, value: 2n ** 70n + 1n }],
  }))
  for (const linkBase of [elsewhere.url, `${service.url}/inner`]) {
    Object.assign(service.state, { history, pageSize: 1, linkBase })
    const rows = (await machine.ok(`account history ${safe.id} --csv`)).stdout.trim().split('\r\n')
    expect(rows.slice(1)).toEqual(Array(3).fill(expect.stringContaining(`,${2n ** 70n + 1n}`)))
  }
  expect(elsewhere.requests).toEqual([])
  elsewhere.stop()

  service.state.next = `${service.url}/?limit=1`
  expect((await machine.refuses(`account history ${safe.id}`)).error).toContain('pages that do not end')
  Object.assign(service.state, { pageSize: 200, linkBase: undefined, next: undefined })
})

test('a large integer in a message goes out and comes back exactly, beside an entry that nests deeply', async () => {
  const amount = 2n ** 64n + 1n
  const types = { Order: [{ name: 'amount', type: 'uint256' }] }
  const order = { types, primaryType: 'Order', domain: { name: 'Shop' }, message: { amount: `${amount}` } }
  machine.write('order.json', JSON.stringify(order).replace(`"${amount}"`, amount))
  const { safeMessageHash } = await machine.json(`message sign ${safe.id} --typed-data order.json`)
  await machine.json(`message push ${safeMessageHash}`)
  const [entry] = service.state.messages
  expect(entry).toMatchObject({ messageHash: safeMessageHash, message: { message: { amount: `${amount}` } } })

  // Another client would have posted it as a number.
  entry.message.message.amount = amount
  entry.origin = JSON.parse(`${'['.repeat(100)}${']'.repeat(100)}`)
  const other = await machineOf()
  await other.useChain(chain, `--service-url ${service.url}`)
  expect(await other.json(`message pull ${safe.id}`)).toMatchObject({ messages: [{ safeMessageHash }], leftOut: [] })
  expect((await other.json('message list')).messages[0].message.message).toEqual({ amount: `${amount}` })
  expect((await machine.json(`message push ${safeMessageHash}`)).signaturesPushed).toBe(0)
})
