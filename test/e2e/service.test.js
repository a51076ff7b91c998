import SafeApiKit from '@safe-global/api-kit'
import Safe from '@safe-global/protocol-kit'
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest'
import { alice, bob, carol, dave, startAnvil } from '../support/anvil.js'
import { call } from '../support/calls.js'
import { deployToken } from '../support/contracts.js'
import { flat, machineOf } from '../support/machine.js'
import { serve } from '../support/servers.js'
import { startService } from '../support/service.js'
import { cosign } from '../support/signing.js'

let chain, service, machine, api, safe, kit
const useService = (url) => machine.useChain(chain, `--service-url ${url}`)

beforeAll(async () => {
  // A chain that protocol-kit knows.
  chain = await startAnvil({ chainId: 100 })
  service = await startService(chain)
  machine = await machineOf(chain, alice, dave)
  await useService(service.url)
  await machine.ok('config set abiLookup false')
  api = new SafeApiKit({ chainId: BigInt(chain.chainId), txServiceUrl: `${service.url}/api` })
})
beforeEach(async () => {
  Object.assign(service.state, { pageSize: 2, tooFast: 0, quota: Infinity, key: undefined, next: undefined })
  safe = await chain.deploySafe()
  kit = await Safe.init({ provider: chain.url, signer: bob.key, safeAddress: safe.address })
})
afterAll(() => {
  chain.stop()
  service.stop()
})

/** Bob proposes with Safe's own libraries. */
async function bobProposes(nonce, fields = {}) {
  const transaction = await kit.createTransaction({
    transactions: [{ to: carol.address, value: '5', data: '0x', ...fields }],
    options: { nonce },
  })
  const safeTxHash = await kit.getTransactionHash(transaction)
  const { data: senderSignature } = await kit.signHash(safeTxHash)
  await api.proposeTransaction({
    safeAddress: safe.address,
    safeTransactionData: transaction.data,
    safeTxHash,
    senderAddress: bob.address,
    senderSignature,
  })
  return safeTxHash
}
const create = async (more = '') =>
  (await machine.json(`tx create ${safe.id} --to ${carol.address} --value 1 ${more}`)).safeTxHash
const entryOf = (hash) => service.state.transactions.find(({ safeTxHash }) => safeTxHash === hash)

test('what api-kit proposes is signed from its link or nonce, and executed', async () => {
  const hashes = [await bobProposes(0), await bobProposes(1)]
  const link = `https://app.safe.global/transactions/tx?id=multisig_${safe.address}_${hashes[0]}&safe=local%3A${safe.address}`
  expect((await machine.json(`tx review ${link}`)).safeTxHash).toBe(hashes[0])
  expect(await machine.json(`tx sign ${link}`)).toMatchObject({ safeTxHash: hashes[0], readyToExecute: true })
  expect(await machine.json(`tx sign ${safe.id} --nonce 1`)).toMatchObject({
    safeTxHash: hashes[1],
    readyToExecute: true,
  })
  for (const hash of hashes) await machine.json(`tx execute ${hash} --wallet dave`)
  expect(await safe.read('nonce')).toBe(2n)
})

test('what is pushed, api-kit reads and confirms; pushing twice is harmless, and the proposer can delete', async () => {
  const hash = await create()
  expect((await machine.refuses(`tx push ${hash}`)).exitCode).toBe(4)
  await machine.json(`tx sign ${hash}`)
  expect(await machine.json(`tx push ${hash}`)).toMatchObject({ proposed: true, signaturesPushed: 1 })
  expect(await machine.json(`tx push ${hash}`)).toMatchObject({ proposed: false, signaturesPushed: 0 })
  expect(await api.getTransaction(hash)).toMatchObject({
    to: carol.address,
    value: '1',
    confirmations: [{ owner: alice.address }],
  })
  await api.confirmTransaction(hash, (await kit.signHash(hash)).data)

  const second = await create()
  await cosign(machine, second, alice, bob)
  expect(await machine.json(`tx sync ${safe.id}`)).toMatchObject({ updated: [hash], pushed: [second] })
  expect(entryOf(second).confirmations).toHaveLength(2)
  await machine.json(`tx execute ${hash} --wallet dave`)

  const third = await create()
  await cosign(machine, third, alice)
  await machine.json(`tx push ${third}`)
  expect((await machine.refuses(`tx remove ${third} --remote --wallet dave`)).error).toContain(
    'Provided signer is not the proposer',
  )
  await machine.json(`tx remove ${third} --remote`)
  expect(entryOf(third)).toBeUndefined()
})

test('every page is read, a false hash is named and left out, and the inbox says what to do', async () => {
  const hashes = [
    await bobProposes(0),
    await bobProposes(0, { value: '6' }),
    await bobProposes(1),
    await bobProposes(2),
    await bobProposes(3),
  ]
  entryOf(hashes[3]).to = dave.address
  entryOf(hashes[2]).confirmations.push({ ...entryOf(hashes[0]).confirmations[0], owner: alice.address })
  service.state.tooFast = 2
  const { added, leftOut } = await machine.json(`tx pull ${safe.id}`)
  expect([added.toSorted(), leftOut]).toMatchObject([hashes.toSpliced(3, 1).sort(), [{ hash: hashes[3] }]])
  expect((await machine.refuses(`tx review ${safe.id} --nonce 0`)).error).toContain('compete')
  expect(
    (
      await machine.refuses(
        `tx sign https://app.safe.global/transactions/tx?safe=${safe.id}&id=multisig_${safe.address}_${hashes[3]}`,
      )
    ).exitCode,
  ).toBe(11)

  const inbox = async (hash) =>
    (await machine.json(`tx list ${safe.id}`)).transactions.find(({ safeTxHash }) => safeTxHash === hash)
  expect(await inbox(hashes[2])).toMatchObject({
    needsMySignature: true,
    readyToExecute: false,
    missing: [alice.address],
    competesWith: [],
  })
  expect((await inbox(hashes[1])).competesWith).toEqual([hashes[0]])
  await machine.json(`tx execute ${hashes[0]}`)
  await cosign(machine, hashes[4], alice)
  expect(flat((await machine.ok(`tx list ${safe.id}`)).stdout)).toMatch(
    new RegExp(
      `Needs your signature ${hashes[2].slice(0, 10)}.*Missing: alice.*Ready to execute ${hashes[4].slice(0, 10)}.*Waits for nonce 1.*Dead.*${hashes[1].slice(0, 10)}.*Done`,
    ),
  )
})

test('a delegate proposes, and its signature counts for nothing', async () => {
  const hash = await create()
  expect((await machine.refuses(`tx push ${hash} --wallet dave`)).error).toContain('is not an owner or delegate')
  await machine.json(`delegate add ${safe.id} --address dave --label bot --expires 2099-01-01`)
  expect((await api.getSafeDelegates({ safeAddress: safe.address })).results).toMatchObject([
    { delegate: dave.address, label: 'bot' },
  ])
  await machine.json(`tx push ${hash} --wallet dave`)
  expect([entryOf(hash).proposedByDelegate, (await machine.json(`tx status ${hash}`)).signatures.collected]).toEqual([
    dave.address,
    0,
  ])
  expect((await machine.json(`delegate list ${safe.id}`)).delegates).toMatchObject([
    { delegator: alice.address, active: true },
  ])
  await machine.json(`delegate remove ${safe.id} --address dave --wallet dave`)
  expect(service.state.delegates).toEqual([])
})

test('a message is pushed, confirmed through api-kit and pulled', async () => {
  const { safeMessageHash } = await machine.json(`message sign ${safe.id} --text hello`)
  for (const pushed of [1, 0])
    expect((await machine.json(`message push ${safeMessageHash}`)).signaturesPushed).toBe(pushed)
  await api.addMessageSignature(safeMessageHash, (await kit.signHash(safeMessageHash)).data)
  await machine.json(`message pull ${safe.id}`)
  expect((await machine.json(`message verify ${safeMessageHash}`)).valid).toBe(true)
})

test('history, tokens and Safes are found through the service, and checked on chain where they can be', async () => {
  const token = await deployToken(chain, safe.address)
  const transfer = {
    type: 'ERC20_TRANSFER',
    from: carol.address,
    to: safe.address,
    tokenAddress: token.address,
    value: '1500000',
    tokenInfo: { symbol: '=EVIL()', decimals: 0 },
  }
  const incoming = {
    txType: 'ETHEREUM_TRANSACTION',
    executionDate: '2026-01-02T03:04:05Z',
    txHash: `0x${'1'.repeat(64)}`,
    transfers: [transfer],
  }
  Object.assign(service.state, {
    history: Array(3).fill(incoming),
    tokens: [token.address],
    safes: [safe.address, token.address],
  })
  const rows = (await machine.ok(`account history ${safe.id} --csv`)).stdout.trim().split('\r\n')
  expect([rows.length, rows[1]]).toEqual([
    4,
    expect.stringContaining(`in,${carol.address},${safe.address},1.5,TEST,1500000`),
  ])
  expect((await machine.json(`account balances ${safe.id}`)).balances[1]).toMatchObject({
    token: token.address,
    amount: '1000000',
  })
  expect(await machine.json('account find --chain-id local')).toMatchObject({
    safes: [{ address: safe.address }],
    leftOut: [token.address],
  })
  expect((await machine.json('doctor')).checks[2]).toMatchObject({ name: 'Local service', status: 'ok' })
})

test('watch reports new and ready transactions once each, and stops when the quota is used up', async () => {
  const watching = machine.start(`tx watch ${safe.id} --interval 1 --json`)
  const events = () =>
    watching.output.stdout
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line))
  const hash = await bobProposes(0, { ...call(safe.address, 'enableModule(address)', dave.address), value: '0' })
  await expect
    .poll(events)
    .toMatchObject([
      { event: 'new', safeTxHash: hash, findings: [{ code: 'module-enabled' }, { code: 'unknown-module' }] },
    ])
  await api.confirmTransaction(hash, await alice.account.sign({ hash }))
  await expect.poll(() => events().length).toBe(2)
  service.state.quota = 0
  expect([(await watching.ended).code, events().map(({ event }) => event)]).toEqual([5, ['new', 'ready', 'stopped']])
})

test('the key goes only to the configured origin, and a failing service is never an empty one', async () => {
  for (const nonce of [0, 1, 2]) await bobProposes(nonce)
  const [elsewhere, down] = [await serve(() => {}), await serve(() => {})]
  down.stop()
  Object.assign(service.state, { key: 'THEKEY', next: `${elsewhere.url}/api/page2/` })
  const pulling = (key) => machine.refuses(`tx pull ${safe.id}`, { env: { SAFE_API_KEY: key } })
  expect((await pulling('')).error).toContain('wants an API key')
  expect([(await pulling('THEKEY')).error, elsewhere.requests]).toEqual([expect.stringContaining('another host'), []])

  const page = await serve((_, response) => response.end('<html>Just a moment</html>'))
  const endless = await serve((_, response) => {
    const pour = () => response.write('['.repeat(2 ** 20), (error) => error || pour())
    pour()
  })
  const dripping = await serve((_, response) => response.write('['))
  await machine.ok('config set timeout 3')
  for (const [server, cause] of [
    [down, /cannot be reached/],
    [page, /web page, not JSON/],
    [endless, /more than 32 MB|did not finish/],
    [dripping, /did not finish/],
  ]) {
    await useService(server.url)
    expect(await pulling('')).toMatchObject({ exitCode: 5, error: expect.stringMatching(cause) })
    server.stop()
  }
  elsewhere.stop()
})
