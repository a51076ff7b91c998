import { afterAll, beforeAll, expect, test } from 'vitest'
import { alice, bob, carol, dave, startAnvil } from '../support/anvil.js'
import { corpusJson, corpusPath } from '../support/corpus.js'
import { createMachine, machineOf } from '../support/machine.js'

let chain
beforeAll(async () => {
  chain = await startAnvil({ chainId: 11155111 })
})
afterAll(() => chain.stop())

const create = (chainId, name) =>
  `account create --chain-id ${chainId} --owners ${alice.address},${bob.address} --threshold 2 --name ${name}`

test.each(['unsigned', '1of2', '2of2', 'add-owner-1of2'])(
  'export-%s.json is exported again key for key',
  async (name) => {
    const machine = createMachine()
    const original = corpusJson('official-cli', `export-${name}.json`)
    await machine.json(['tx', 'import', corpusPath('official-cli', `export-${name}.json`), '--offline'])
    expect((await machine.ok(`tx export ${original.safeTxHash}`)).stdout).toContain(
      JSON.stringify(original).slice(0, -1),
    )
  },
)

test("the official CLI's Safes get the same addresses, and its transactions execute", async () => {
  const machine = await machineOf(chain, alice)
  expect((await machine.json(`${create(1, 'mainnet')} --offline`)).address).toBe(
    '0xAfe2B0B3d8520aD3E54C59549cf26b2A6a294777',
  )
  const { address } = await machine.json(create(11155111, 'team'))
  expect(address).toBe('0x8DD8266809FC30dC008725653E87e4676840C4AE')
  await machine.json('account deploy team')
  expect(await machine.json(create(11155111, 'next'))).toMatchObject({
    address: '0xA56B36885039047d64330e6E49e0711CaDA3aA85',
    saltNonce: '1',
  })

  await chain.fund(address)
  const before = await chain.balance(dave.address)
  for (const name of ['2of2', 'add-owner-1of2']) {
    const { safeTxHash } = await machine.json(['tx', 'import', corpusPath('official-cli', `export-${name}.json`)])
    await machine.json(`tx execute ${safeTxHash}`)
  }
  expect((await chain.balance(dave.address)) - before).toBe(10n ** 18n)
  expect((await machine.json('account info team')).owners).toContain(carol.address)
})
