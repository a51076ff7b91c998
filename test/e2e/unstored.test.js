// A transaction that is only in a file or a link: naming it, pinning it, and meeting its chain for the first time.
import { afterAll, beforeAll, expect, test } from 'vitest'
import { alice, bob, dave, startAnvil } from '../support/anvil.js'
import { exportOf } from '../support/calls.js'
import { createMachine, flat, machineOf } from '../support/machine.js'
import { cosign } from '../support/signing.js'
import { KEYS, openTerminal } from '../support/terminal.js'

let chain, otherChain, safe, first, second
beforeAll(async () => {
  ;[chain, otherChain] = await Promise.all([startAnvil(), startAnvil({ chainId: 31338 })])
  safe = await chain.deploySafe()
  ;[first, second] = [1n, 2n].map((value) => exportOf(chain, safe, { to: dave.address, value }))
})
afterAll(() => {
  chain.stop()
  otherChain.stop()
})

test('--expect-hash refuses any other transaction, before anything is signed or stored', async () => {
  const machine = await machineOf(chain, alice)
  machine.write('tx.json', JSON.stringify(second))
  for (const verb of ['review', 'sign', 'approve', 'execute'])
    expect(await machine.refuses(`tx ${verb} tx.json --expect-hash ${first.safeTxHash}`)).toMatchObject({
      exitCode: 11,
      error: `This is the transaction ${second.safeTxHash}, and not ${first.safeTxHash}.`,
    })
  // As when a script's variable is empty, or holds only the start of a hash.
  for (const partial of ['', second.safeTxHash.slice(0, 10)])
    expect((await machine.run(['tx', 'sign', 'tx.json', '--expect-hash', partial, '--json'])).code).toBe(2)
  const shouted = `0x${second.safeTxHash.slice(2).toUpperCase()}`
  expect((await machine.json(`tx sign tx.json --expect-hash ${shouted}`)).currentSignatures).toBe(1)
})

test('in a shell, the hash of a reviewed file names it, for as long as the file holds it', async () => {
  const machine = await machineOf(chain)
  machine.write('tx.json', JSON.stringify(first))
  const shell = openTerminal(machine, 'shell', { columns: 200 })
  const run = async (line, expected) => {
    await shell.waitFor(/safe> ?$/)
    shell.type(`${line}\r`)
    await shell.waitFor(expected)
  }
  const start = first.safeTxHash.slice(0, 10)
  await run(`tx status ${start}`, 'Reviewing a link or a file stores nothing')
  await run('tx review tx.json', 'To store it here: safe tx import tx.json')
  await run(`tx status ${start}`, 'waiting for signatures')
  machine.write('tx.json', JSON.stringify(second))
  await run(`tx sign ${start}`, `This is the transaction ${second.safeTxHash}`)
  shell.kill()
  expect(Object.keys(machine.stored()).filter((path) => path.startsWith('transactions'))).toEqual([])
})

test('a review says which signatures are not stored', async () => {
  const [holder, signer] = await Promise.all([machineOf(chain), machineOf(chain)])
  for (const machine of [holder, signer]) await machine.json(['tx', 'import', JSON.stringify(first)])
  await cosign(signer, first.safeTxHash, bob)
  const { link } = await signer.json(`tx share ${first.safeTxHash} --signature-only`)
  expect(await holder.json(`tx review ${link}`)).toMatchObject({
    stored: true,
    unstoredSigners: [bob.address],
    signatures: { collected: 1, required: 2 },
  })
  await holder.json(`tx import ${link}`)
  expect((await holder.json(`tx review ${link}`)).unstoredSigners).toEqual([])
})

function reviewOnNewMachine() {
  const machine = createMachine()
  machine.write('tx.json', JSON.stringify(first))
  return { machine, terminal: openTerminal(machine, 'tx review tx.json', { columns: 200 }) }
}

test('an unknown chain is asked for, its RPC is checked, and the review goes on', async () => {
  const { machine, terminal } = reviewOnNewMachine()
  await terminal.answer('This is on chain 31337', KEYS.enter)
  await terminal.answer('RPC URL', `${otherChain.url}\r`)
  await terminal.waitFor('That RPC serves chain 31338')
  expect(machine.stored()).toEqual({})
  await terminal.answer('That RPC serves', KEYS.enter)
  await terminal.answer('RPC URL', `${chain.url}/?key=a-key\r`)
  expect(await terminal.ended).toBe(0)
  expect(terminal.screen()).not.toContain('a-key')
  expect((await machine.json('tx review tx.json')).simulation.status).toBe('success')
})

test('or the review goes on offline, and nothing is saved', async () => {
  const { machine, terminal } = reviewOnNewMachine()
  await terminal.answer('This is on chain 31337', KEYS.down + KEYS.enter)
  expect([await terminal.ended, machine.stored()]).toEqual([0, {}])
  expect(flat(terminal.screen())).toContain('safe tx sign tx.json --offline')
  expect((await machine.refuses('tx review tx.json')).hint).toContain('--chain-id 31337`, and then this command again')
})
