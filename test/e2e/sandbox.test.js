import { parseEther } from 'viem'
import { expect, test } from 'vitest'
import { alice } from '../support/anvil.js'
import { createMachine, machineOf, words } from '../support/machine.js'

test("the demo pays, runs again, and leaves the user's wallets and settings alone", async () => {
  const machine = await machineOf(undefined, alice)
  await machine.ok('config set timeout 20')
  const before = machine.stored()
  const options = { env: { SAFE_WALLET_PASSWORD: '' } }
  const { stdout } = await machine.ok('demo', options)
  expect(await machine.json('demo --offline', options)).toMatchObject({
    name: 'demo-2',
    balance: parseEther('8.5').toString(),
  })
  expect(machine.stored()).toMatchObject({
    'wallets.json': before['wallets.json'],
    'config.json': before['config.json'],
  })

  // What it prints is what it ran: typed on another machine, the lines do the same.
  const other = createMachine()
  const lines = [...stdout.matchAll(/^\$ safe (.*)$/gm)].map(([, line]) => words(line))
  expect(lines).toHaveLength(7)
  for (const line of lines) await other.ok(line, options)
  expect(await other.json('account info demo')).toMatchObject({
    nonce: '1',
    threshold: 2,
    balance: parseEther('8.5').toString(),
  })

  await other.json('sandbox reset')
  expect((await other.json('account list')).safes).toEqual([])
  expect((await other.json('tx list')).transactions).toEqual([])
  await other.ok(lines[0])
  expect((await other.json('account info demo')).deployed).toBe(false)
})

test('a sandbox wallet signs for no other chain, and owns nothing there', async () => {
  const machine = createMachine()
  const { safeTxHash } = await machine.json(
    `tx create eth:${alice.address} --to ${alice.address} --nonce 0 --safe-version 1.4.1 --offline`,
  )
  expect((await machine.refuses(`tx sign ${safeTxHash} --wallet sandbox-alice --offline`)).exitCode).toBe(7)

  // A hash without a chain id would be good everywhere.
  const old = await machine.json(
    `tx create sandbox:${alice.address} --to ${alice.address} --nonce 0 --safe-version 1.1.1 --offline`,
  )
  expect((await machine.refuses(`tx sign ${old.safeTxHash} --offline`)).exitCode).toBe(11)

  const [{ address }] = (await machine.json('wallet list')).sandboxWallets
  expect(
    (await machine.refuses(`account create --chain-id 1 --owners ${address} --threshold 1 --name x --offline`)).error,
  ).toContain('key is public')
})
