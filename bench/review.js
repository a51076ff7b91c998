import { alice, bob, startAnvil } from '../test/support/anvil.js'
import { batch, call, exportOf, stranger } from '../test/support/calls.js'
import { deployToken } from '../test/support/contracts.js'
import { createMachine, machineOf } from '../test/support/machine.js'
import { proxyRpc, refusal } from '../test/support/servers.js'
import { peakMegabytes, roundTrips, seconds, timeCommands } from './measure.js'

export async function measure(report) {
  const chain = await startAnvil()
  const counting = await proxyRpc(chain)
  const listing = await proxyRpc(chain, {
    each: ({ method }) => (method.startsWith('debug_') ? refusal('method not found', -32601) : undefined),
  })
  const [machine, direct, untraced] = await Promise.all([
    machineOf(counting, alice),
    machineOf(chain),
    machineOf(listing, alice),
  ])
  const safe = await chain.deploySafe({ threshold: 1 })
  const token = await deployToken(chain, safe.address)
  const pay = (to) => call(token.address, 'transfer(address,uint256)', to, 1n)
  const transfer = machine.write('transfer.json', exportOf(chain, safe, pay(bob.address)))
  const payouts = machine.write(
    'payouts.json',
    exportOf(chain, safe, batch(Array.from({ length: 500 }, (_, index) => pay(stranger(index))))),
  )
  const count = async (line) => (await roundTrips(machine, counting, line)).length

  report('`account info`', await count(`account info ${safe.id}`), 'round trips', 2)
  report(
    '`tx sign` of a token transfer, with prestate traces',
    await count(`tx sign ${transfer} --yes`),
    'round trips',
    5,
  )
  report(
    'The same, with access lists alone',
    (await roundTrips(untraced, listing, `tx sign ${transfer} --yes`)).length,
    'round trips',
    5,
  )
  const witnessed = createMachine()
  await witnessed.useChain(counting, `--witness-url ${counting.url}/witness`)
  const line = `tx review ${transfer}`
  if ((await witnessed.json(line)).confirmation.status !== 'confirmed') throw new Error('The witness did not agree')
  report(
    'What a witness adds to its review',
    (await roundTrips(witnessed, counting, line)).length - (await count(line)),
    'round trips',
    2,
  )
  if ((await direct.json(`tx review ${payouts}`)).simulation.status !== 'success')
    throw new Error('The batch was not simulated')
  report('`tx review` of 500 token payments', await seconds(direct, `tx review ${payouts}`), 's', 3)
  report('The same: memory', await peakMegabytes(direct, `tx review ${payouts}`), 'MB', 300)
  report('The same: requests', await count(`tx review ${payouts}`), 'round trips', 15)
  const queued = await machineOf(counting)
  const payment = (nonce) => queued.write(`${nonce}.json`, exportOf(chain, safe, { ...pay(stranger(nonce)), nonce }))
  for (let nonce = 0; nonce < 10; nonce++) await queued.ok(`tx import ${payment(nonce)}`)
  const [first, eleventh] = [`tx review ${payment(0)}`, `tx review ${payment(10)}`]
  if ((await queued.json(eleventh)).queue.applied.length !== 10) throw new Error('The queue was not applied')
  report(
    '`tx review` behind ten queued token payments',
    (await roundTrips(queued, counting, eleventh)).length,
    'round trips',
    5,
  )
  await queued.useChain(listing)
  report('The same, with access lists alone', (await roundTrips(queued, listing, eleventh)).length, 'round trips', 5)
  await queued.useChain(chain)
  const [alone, behind] = await timeCommands(
    [
      [queued, first],
      [queued, eleventh],
    ],
    21,
  )
  report('The same: time', behind / alone, '× its time with none', 1.5)
  const executing = await roundTrips(machine, counting, `tx execute ${transfer} --yes`)
  report(
    '`tx execute`, before waiting for the receipt',
    executing.findIndex((methods) => methods.includes('eth_getTransactionReceipt')),
    'round trips',
    4,
  )
  for (const server of [counting, listing, chain]) server.stop()
}
