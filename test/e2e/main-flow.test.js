import { parseEther } from 'viem'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { addressOf, alice, bob, carol, dave, startAnvil } from '../support/anvil.js'
import { createMachine, machineOf, PASSWORD } from '../support/machine.js'
import { cosign } from '../support/signing.js'
import { KEYS, openTerminal, pasted } from '../support/terminal.js'

let chain, first, second
beforeAll(async () => {
  chain = await startAnvil()
  ;[first, second] = await Promise.all([machineOf(chain, alice), machineOf(chain, bob)])
})
afterAll(() => chain.stop())

async function payAcrossMachines(account) {
  const before = await chain.balance(dave.address)
  const { safeTxHash, nonce } = await first.json(`tx create ${account} --to ${dave.address} --value 1.5ether`)
  expect(nonce).toBe('0')
  expect(await first.json(`tx sign ${safeTxHash}`)).toMatchObject({
    signer: alice.address,
    currentSignatures: 1,
    requiredSignatures: 2,
    readyToExecute: false,
    status: 'signed',
  })

  // The second machine has no saved Safe, and signs with no network.
  await second.ok('tx import - --offline', { input: (await first.ok(`tx export ${safeTxHash}`)).stdout })
  const { stdout: review } = await second.ok(`tx sign ${safeTxHash.slice(0, 10)} --offline --yes`)
  for (const shown of [dave.address, '1.5 ETH', 'safeTxGas', 'Domain Hash', 'Message Hash', safeTxHash, 'unchecked'])
    expect(review).toContain(shown)
  await second.ok(`tx export ${safeTxHash} -o signed.json`)

  expect(await first.json(['tx', 'import', second.read('signed.json')])).toMatchObject({
    currentSignatures: 2,
    readyToExecute: true,
  })
  const { txHash } = await first.json(`tx execute ${safeTxHash}`)
  expect((await chain.balance(dave.address)) - before).toBe(parseEther('1.5'))
  expect(await second.json(`tx status ${safeTxHash}`)).toMatchObject({ status: 'executed', txHash, nonce: 0 })
}

test.each(['1.3.0', '1.4.1', '1.5.0'])(
  'two owners on two machines create, deploy and spend from a Safe %s',
  async (version) => {
    const create = `account create --chain-id 31337 --owners ${alice.address},${bob.address} --threshold 2 --name team${version} --safe-version ${version}`
    const { address, eip3770, saltNonce } = await first.json(create)
    expect([eip3770, saltNonce]).toEqual([`local:${address}`, '0'])
    expect(await first.json(`account info ${address}`)).toMatchObject({
      deployed: false,
      version: 'unknown',
      owners: [],
      threshold: 0,
    })
    await first.json(`account deploy team${version}`)
    await chain.fund(address)
    expect(await second.json(`account info ${eip3770}`)).toMatchObject({
      version,
      nonce: '0',
      owners: [alice.address, bob.address],
      threshold: 2,
      balance: parseEther('100').toString(),
      masterCopy: addressOf(version, 'singletonL2'),
      fallbackHandler: addressOf(version, 'fallbackHandler').toLowerCase(),
      unofficial: [],
    })
    await payAcrossMachines(`team${version}`)
  },
)

test.each(['1.0.0', '1.1.1'])('an old Safe %s is opened, signed for and executed', async (version) => {
  const safe = await chain.deploySafe({ version })
  expect(await first.json(`account open ${safe.id} --name old${version}`)).toMatchObject({ version })
  await payAcrossMachines(`old${version}`)
})

test('owners and the threshold change as asked', async () => {
  const safe = await chain.deploySafe()
  async function apply(line, ...signers) {
    const { safeTxHash } = await first.json(`account ${line}`)
    await cosign(first, safeTxHash, ...signers)
    await first.json(`tx execute ${safeTxHash}`)
    return [await safe.read('getOwners'), await safe.read('getThreshold')]
  }
  expect(await apply(`add-owner ${safe.id} ${carol.address}`, bob)).toEqual([
    [carol.address, alice.address, bob.address],
    2n,
  ])
  expect(await apply(`swap-owner ${safe.id} ${bob.address} ${dave.address}`, carol)).toEqual([
    [carol.address, alice.address, dave.address],
    2n,
  ])
  expect(await apply(`change-threshold ${safe.id} --threshold 3`, dave)).toEqual([
    [carol.address, alice.address, dave.address],
    3n,
  ])
  expect((await first.refuses(`account remove-owner ${safe.id} ${carol.address}`)).error).toContain(
    'threshold of 3 is impossible',
  )
  expect(await apply(`remove-owner ${safe.id} ${carol.address} --threshold 1`, carol, dave)).toEqual([
    [alice.address, dave.address],
    1n,
  ])
})

test('info lists every module of a 1.3.0 Safe, and marks what is unofficial', async () => {
  const safe = await chain.deploySafe({ version: '1.3.0' })
  const modules = Array.from({ length: 12 }, (_, index) => `0x${String(index + 10).repeat(20)}`)
  for (const module of modules) await safe.change('enableModule', module)
  await safe.change('setFallbackHandler', carol.address)
  await safe.change('setGuard', dave.address)
  const info = await first.json(`account info ${safe.id}`)
  expect(info).toMatchObject({ modules: modules.toReversed(), guard: dave.address })
  expect(info.unofficial).toEqual([carol.address, ...modules.toReversed(), dave.address])
  expect((await first.ok(`account info ${safe.id}`)).stdout.match(/UNOFFICIAL/g)).toHaveLength(14)
})

test('a chain is trusted by code hash or by name, never by address alone', async () => {
  const other = await startAnvil({ chainId: 777 })
  const machine = await machineOf(other, alice)
  const factory = addressOf('1.4.1', 'proxyFactory')
  await other.request('anvil_setCode', carol.address, await other.client.getCode({ address: factory }))
  await other.request('anvil_setCode', factory, '0x00')
  const create = 'account create --chain-id 777 --owners alice --threshold 1 --name own'
  expect(await machine.refuses(create)).toMatchObject({ exitCode: 6, error: expect.stringContaining('proxyFactory') })
  await machine.ok(`config chains edit local --contract 1.4.1:proxyFactory=${carol.address}`)
  await machine.json(create)
  await machine.json('account deploy own')
  expect(await machine.json('account info own')).toMatchObject({ deployed: true, owners: [alice.address] })
  other.stop()
})

test('the whole flow works at prompts, in a terminal', async () => {
  const machine = createMachine()
  await machine.useChain(chain)
  async function session(line, ...steps) {
    const terminal = openTerminal(machine, line)
    for (const [question, keys] of steps) await terminal.answer(question, keys)
    expect([await terminal.ended, terminal.screen()]).toEqual([0, expect.any(String)])
    return terminal.screen()
  }
  const unlock = ['Password for', `${PASSWORD}\r`]
  const imported = await session(
    'wallet import',
    ['Name for', 'carol\r'],
    ['Import from', KEYS.enter],
    ['Private key', `${pasted(`${carol.key}\n`)}\r`],
    ['New password', `${PASSWORD}\r`],
    ['Repeat', `${PASSWORD}\r`],
  )
  expect(imported).toContain(carol.address)
  expect(imported).not.toContain(carol.key.slice(2, 20))

  await session(
    'account create',
    ['Which chain', 'local\r'],
    ['Owners', 'carol\r'],
    ['How many', '1\r'],
    ['Name for', 'solo\r'],
    ['Deploy it now', 'y'],
    ['Deploy this Safe', 'y'],
    unlock,
  )
  await chain.fund((await machine.json('account info solo')).address)
  const before = await chain.balance(dave.address)
  await session(
    'tx create',
    ['Which Safe', KEYS.enter],
    ['To', `${dave.address}\r`],
    ['Value', '2ether\r'],
    ['Data', KEYS.enter],
  )
  expect(await session('tx sign', ['Which transaction', KEYS.enter], ['Sign this', 'y'], unlock)).toContain(
    '1 of 1 signatures',
  )
  await session('tx execute', ['Which transaction', KEYS.enter], ['Execute this', 'y'], unlock)
  expect((await chain.balance(dave.address)) - before).toBe(parseEther('2'))
})
