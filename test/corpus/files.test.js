import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { decodeFunctionData, erc20Abi, getAddress, parseUnits } from 'viem'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { alice, bob, startAnvil } from '../support/anvil.js'
import { contractsIn } from '../support/contracts.js'
import { corpusFiles, corpusJson, corpusPath } from '../support/corpus.js'
import { createMachine, machineOf } from '../support/machine.js'

let chain
beforeAll(async () => {
  chain = await startAnvil({ chainId: 11155111 })
})
afterAll(() => chain.stop())

test.each(Object.entries(corpusJson('tx-builder', 'expected.json')))(
  '%s',
  async (name, { transactions, checksum, features }) => {
    const { calls, warnings } = await createMachine().json([
      'tx',
      'batch',
      corpusPath('tx-builder', name),
      '--dry-run',
      '--offline',
    ])
    expect(calls).toEqual(
      transactions.map(({ to, value, data }) => ({
        to: getAddress(to),
        value,
        data: data.toLowerCase(),
        operation: 0,
      })),
    )
    expect(warnings.some((warning) => warning.includes('checksum'))).toBe(checksum === 'mismatch')
    expect(warnings.some((warning) => warning.includes('contractMethod'))).toBe(
      features.includes('data-differs-from-method'),
    )
  },
)

/** Eighteen decimals, rounded down, by moving the point in the text. */
function inBaseUnits(text) {
  const [mantissa, exponent = 0] = text.toLowerCase().split('e')
  return parseUnits(mantissa, 60) / 10n ** BigInt(42 - Number(exponent))
}

test.each(corpusFiles('csv', '.csv'))('%s', async (name) => {
  const [header, ...lines] = readFileSync(corpusPath('csv', name), 'utf8')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','))
  const rows = lines.map((cells) => Object.fromEntries(header.map((column, index) => [column, cells[index]])))
  const { Nft, MultiToken } = contractsIn('Review')
  // The files name no chain, so each token is stood in for: this code answers every call with 18.
  const codes = { nft: Nft.runtime, erc1155: MultiToken.runtime, erc20: '0x601260005260206000f3' }
  for (const [address, type] of new Map(rows.map((row) => [row.token_address, row.token_type ?? 'erc20'])))
    if (address) await chain.request('anvil_setCode', address, codes[type])

  const { calls } = await (await machineOf(chain)).json([
    'tx',
    'batch',
    corpusPath('csv', name),
    (await chain.deploySafe()).id,
    '--dry-run',
    '--round-down',
  ])
  expect(calls).toHaveLength(rows.length)
  for (const [index, { token_type: type = 'erc20', token_address: token, receiver, amount, value }] of rows.entries()) {
    const call = calls[index]
    expect(call.to).toBe(getAddress(token || receiver))
    if (type === 'native') expect(BigInt(call.value)).toBe(inBaseUnits(amount ?? value))
    else if (type === 'erc20')
      expect(decodeFunctionData({ abi: erc20Abi, data: call.data }).args).toEqual([
        getAddress(receiver),
        inBaseUnits(amount ?? value),
      ])
    else expect(call.data).toContain(receiver.slice(2).toLowerCase())
  }
})

test("the official CLI's directory is found, checked and brought over, and is not written to", async () => {
  const machine = createMachine({ env: { SAFE_WALLET_PASSWORD: 'peer-test-password' } })
  const directory = join(
    machine.home,
    process.platform === 'darwin' ? 'Library/Preferences' : '.config',
    'safe-cli-nodejs',
  )
  cpSync(corpusPath('official-cli', 'config-dir'), directory, { recursive: true })
  const contents = () => readdirSync(directory).map((file) => readFileSync(join(directory, file), 'utf8'))
  const before = contents()
  expect((await machine.ok('wallet list')).stderr).toContain('safe migrate')

  expect(await machine.json('migrate')).toMatchObject({
    added: { chains: 19, wallets: 2, safes: 2, transactions: 4 },
    leftOut: [],
  })
  expect(await machine.json('migrate')).toMatchObject({
    added: { chains: 0, wallets: 0, safes: 0, transactions: 0 },
    conflicts: [],
  })
  expect((await machine.json('wallet list')).wallets).toMatchObject([
    { address: alice.address },
    { address: bob.address, active: true },
  ])
  await machine.useChain(chain)
  expect(
    (await machine.refuses('account deploy undeployed', { env: { SAFE_WALLET_PASSWORD: 'wrong' } })).exitCode,
  ).toBe(3)
  await machine.json('account deploy undeployed')
  expect(JSON.parse(machine.stored()['wallets.json']).wallets.map(({ envelope }) => envelope.kdf)).toEqual([
    undefined,
    'scrypt',
  ])
  expect(contents()).toEqual(before)

  const other = createMachine()
  const { transactions } = corpusJson('official-cli', 'config-dir', 'transactions.json')
  const [first, , third] = Object.values(transactions)
  first.signatures[0].signer = bob.address
  third.metadata.value = '5'
  writeFileSync(join(other.home, 'transactions.json'), JSON.stringify({ transactions }))
  expect(await other.json('migrate --from .')).toMatchObject({
    added: { transactions: 3 },
    leftOut: [expect.stringContaining('signature'), expect.stringContaining('hash')],
  })
})
