import { concatHex, keccak256, numberToHex, parseEther, size, zeroAddress } from 'viem'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { alice, bob, startAnvil } from '../support/anvil.js'
import { batch, call, exportOf, stranger } from '../support/calls.js'
import { deployToken } from '../support/contracts.js'
import { flat, machineOf } from '../support/machine.js'
import { KEYS, openTerminal } from '../support/terminal.js'

let chain, machine, safe, token
beforeAll(async () => {
  chain = await startAnvil()
  machine = await machineOf(chain, alice)
  safe = await chain.deploySafe({ threshold: 1 })
  token = await deployToken(chain, safe.address)
})
afterAll(() => chain.stop())

const fileOf = (tx, of = safe) => machine.write('tx.json', exportOf(chain, of, tx))
const screen = async (tx, flags = '') => (await machine.ok(`tx review ${fileOf(tx)} ${flags}`)).stdout
const payouts = (length) => Array.from({ length }, (_, index) => ({ to: stranger(index), value: parseEther('0.01') }))
const withBurn = batch([...payouts(25), { to: zeroAddress, value: parseEther('5') }])
const VERDICT = 'Verdict: 0 dangers, 1 warning (burn)\nOut: 5.25 ETH\n'
const count = (text, part) => text.split(part).length - 1
const verdictOf = (text) => flat(text.slice(text.indexOf('Verdict:'))).trim()

test('the verdict ends the review', async () => {
  expect((await screen(withBurn)).endsWith(VERDICT)).toBe(true)
})

test.each(['sign', 'approve', 'execute'])('tx %s asks right under the verdict', async (command) => {
  const terminal = openTerminal(machine, `tx ${command} ${fileOf(withBurn)}`, { rows: 24 })
  await terminal.waitFor(/◆ /)
  expect(terminal.screen().replace(/│\n/g, '')).toContain(`${VERDICT}◆`)
  terminal.type(KEYS.enter)
  expect(await terminal.ended).toBe(10)
})

test('so does the question about a danger', async () => {
  const terminal = openTerminal(machine, `tx sign ${fileOf({ to: token.address, operation: 1, data: '0x12345678' })}`)
  await terminal.waitFor('Type untrusted-delegatecall')
  expect(terminal.screen()).toMatch(/Verdict: 1 DANGER \(untrusted-delegatecall\)[^◆]*Out: not known.*\n│?\n?◆ +Type/)
  terminal.type(KEYS.enter)
  expect(await terminal.ended).toBe(11)
})

test('the verdict says that nothing leaves only where that is known', async () => {
  const unknown = { to: token.address, data: '0x12345678' }
  const threshold = call(safe.address, 'changeThreshold(uint256)', 2n)
  expect(verdictOf(await screen(threshold, '--offline'))).toMatch(/Out: nothing$/)
  expect(verdictOf(await screen(unknown, '--offline'))).toMatch(/Out: not known; whatever 1 call may move$/)
  expect(verdictOf(await screen(batch([...payouts(2), unknown, unknown]), '--offline'))).toBe(
    'Verdict: 0 dangers, 2 warnings (undecoded-call x2, not-simulated) Out: 0.02 ETH, and whatever 2 calls may move',
  )
})

test('a simulation does not vouch for unknown code that runs as the Safe, or for an order', async () => {
  expect(verdictOf(await screen({ to: stranger('code'), operation: 1 }))).toMatch(/Out: not known/)
  const order = call(stranger('settlement'), 'setPreSignature(bytes,bool)', `0x${'ab'.repeat(56)}`, true)
  expect(verdictOf(await screen(order))).toMatch(/Out: not known/)
  expect(verdictOf(await screen({ to: stranger('code'), data: '0x12345678' }))).toMatch(/Out: nothing$/)
})

test('a change of owners is one sentence, one finding and a difference', async () => {
  const newcomer = stranger('newcomer')
  const shown = await screen(call(safe.address, 'addOwnerWithThreshold(address,uint256)', newcomer, 2n))
  expect(count(shown, newcomer)).toBe(2)
  expect(shown).toContain('Warning owner-change, threshold-change: From 1 of 2 to 2 of 3.\n')
  expect(shown).toContain(`  Owners     + ${newcomer}\n  Threshold  1 of 2 -> 2 of 3\n`)
})

test('being offline takes one line, and so do the fields at their defaults', async () => {
  const shown = await screen(payouts(1)[0], '--offline')
  expect(shown.split('\n').filter((line) => /offline|not simulated/i.test(line))).toHaveLength(1)
  expect(shown).toContain('  Fields: operation 0 (call); safeTxGas and gas refund all zero\n')
  expect(flat(await screen({ ...payouts(1)[0], baseGas: 7n, gasToken: token.address }, '--offline'))).toContain(
    `baseGas 7, gasToken ${token.address}; the rest zero`,
  )
})

test('--raw has every call apart, and every finding whole', async () => {
  const shown = flat(await screen(withBurn, '--raw --offline'))
  for (const [index, { to }] of payouts(25).entries()) expect(shown).toContain(`${index + 1}. Send 0.01 ETH to ${to}`)
  for (const { message } of (await machine.json('tx review tx.json --offline')).findings)
    expect(shown).toContain(message)
})

test('a long review is paged, and leaving the pager shows the rest', async () => {
  const rows = payouts(200)
  const terminal = openTerminal(machine, `tx sign ${fileOf(batch(rows))} --offline`, { rows: 24 })
  await terminal.waitFor('-- 23 of')
  expect(terminal.screen()).toMatch(/^Safe +0x/)
  terminal.type(' ')
  await terminal.waitFor('-- 46 of')
  terminal.type(KEYS.enter)
  await terminal.waitFor('-- 47 of')
  terminal.type('q')
  await terminal.waitFor('Sign this as')
  expect(rows.filter(({ to }) => count(terminal.screen(), to) !== 1)).toEqual([])
  expect(terminal.screen()).not.toContain('Space')
  terminal.type(KEYS.enter)
  expect(await terminal.ended).toBe(10)
})

test('Ctrl-C in the pager cancels, and --no-pager does without it', async () => {
  const line = `tx review ${fileOf(batch(payouts(200)))} --offline`
  const paged = openTerminal(machine, line, { rows: 24 })
  await paged.waitFor('-- 23 of')
  paged.type(KEYS.ctrlC)
  expect(await paged.ended).toBe(10)
  expect(await openTerminal(machine, `${line} --no-pager`, { rows: 24 }).ended).toBe(0)
})

test('tx list and the picker say what each transaction does', async () => {
  const own = await machineOf(chain, alice)
  const transfer = call(token.address, 'transfer(address,uint256)', bob.address, 1_500_000n)
  await own.ok(`account open ${safe.id} --name team`)
  await own.ok(`contact add --name bob --address ${bob.address}`)
  for (const [nonce, tx] of [withBurn, transfer].entries())
    await own.ok(`tx import ${own.write('tx.json', exportOf(chain, safe, { ...tx, nonce: BigInt(nonce) }))}`)
  const picker = openTerminal(own, 'tx review', { columns: 120 })
  await picker.waitFor('nonce 1')
  for (const shown of [(await own.ok('tx list')).stdout, picker.screen()]) {
    expect(flat(shown)).toContain('Pay 26 recipients 5.25 ETH')
    expect(flat(shown)).toContain(`Send 1.5 TEST to bob ${bob.address}`)
  }
  picker.type(KEYS.ctrlC)
  await picker.ended
  await own.ok('config chains edit local --rpc-url http://127.0.0.1:1')
  expect(flat((await own.ok('tx list')).stdout)).toContain(`Send 1,500,000 base units of ${token.address} to bob`)
})

test("the hashes have ERC-8213's labels, and the Calldata Digest is that of the whole call that is sent", async () => {
  const other = await chain.deploySafe({ threshold: 1 })
  const { safeTxHash } = exportOf(chain, other, payouts(1)[0])
  const shown = flat((await machine.ok(`tx execute ${fileOf(payouts(1)[0], other)} --yes`)).stdout)
  expect(shown).toMatch(
    new RegExp(`Domain Hash 0x\\w{64} Message Hash 0x\\w{64} EIP-712 Digest / Safe tx hash ${safeTxHash}`),
  )
  const { input } = await chain.request('eth_getTransactionByHash', /Sent (0x\w{64})/.exec(shown)[1])
  expect(shown).toContain(`Calldata Digest ${keccak256(concatHex([numberToHex(size(input), { size: 32 }), input]))}`)
})
