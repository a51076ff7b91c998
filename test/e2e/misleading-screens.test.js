// Transactions that are built to make a short screen say less, or something else, than they do.
import { getAddress, maxUint256, numberToHex, pad, parseEther, zeroHash } from 'viem'
import { expect, test } from 'vitest'
import { batch, call, exportOf, stranger } from '../support/calls.js'
import { callDescriptor, field } from '../support/descriptors.js'
import { createMachine, flat } from '../support/machine.js'

const [SAFE, OTHER, BOB] = ['safe', 'other', 'bob'].map(stranger)
const USDC = '0xA0b86991c6218b36c1d19D4a2e9Eb0cE3606eB48'
const LIKE_USDC = getAddress(`0xa0b8${'37'.repeat(16)}eb48`)
const MULTICALL3 = '0xcA11bde05977b3631167028862bE2a173976CA11'
const EXECUTE = 'execute(address,uint256,bytes,bytes32,bytes32)'
const FIVE_MILLION = 5_000_000_000_000n

const transfer = (token, amount, to = BOB) => call(token, 'transfer(address,uint256)', to, amount)
const approve = (amount) => call(USDC, 'approve(address,uint256)', BOB, amount)
const fileOf = (machine, tx, methods) =>
  machine.write('tx.json', { ...exportOf({ chainId: 1 }, { address: SAFE, version: '1.4.1' }, tx), methods })

async function screen(tx, { methods, descriptor, flags = '' } = {}) {
  const machine = createMachine()
  const given = descriptor ? `--descriptor ${machine.write('d.json', descriptor)}` : ''
  return (await machine.ok(`tx review ${fileOf(machine, tx, methods)} --offline ${given} ${flags}`)).stdout
}

const outOf = async (tx) => flat(await screen(tx)).match(/ Out: (.*?) ?$/)[1]

async function listed(...transactions) {
  const machine = createMachine()
  for (const [nonce, tx] of transactions.entries())
    await machine.ok(`tx import ${fileOf(machine, { ...tx, nonce: BigInt(nonce) })} --offline --yes`)
  return flat((await machine.ok('tx list --offline')).stdout)
}

test('a contract with the function of a timelock or a Safe is not taken at its word', async () => {
  expect(await outOf(call(OTHER, EXECUTE, BOB, 0n, '0x', zeroHash, zeroHash))).toMatch(/^not known/)
  const fromModule = 'execTransactionFromModule(address,uint256,bytes,uint8)'
  expect(await outOf(call(OTHER, fromModule, BOB, 0n, '0x', 0))).toMatch(/^not known/)
  expect(await outOf(batch([{ to: BOB }, { to: OTHER }]))).toBe('nothing')
})

test('the verdict has the refund beside its other doubts', async () => {
  expect(await outOf({ to: OTHER, data: '0x12345678', gasPrice: 1n })).toBe(
    'not known; whatever 1 call may move, and whatever the gas refund takes',
  )
})

test('trifles push no large amount out of the verdict or the list', async () => {
  const trifles = [1, 2, 3, 4, 5].map((index) => transfer(stranger(index), 1n, stranger(`to ${index}`)))
  const padded = batch([...trifles, transfer(USDC, FIVE_MILLION), { to: BOB, value: parseEther('900') }])
  expect(await outOf(padded)).toMatch(/^5,000,000 USDC and 900 ETH and .* and 3 more assets$/)
  expect(await listed(padded)).toMatch(/Pay 6 recipients 5,000,000 USDC and 900 ETH and .* and 4 more assets/)
})

test('the list names the largest of like calls', async () => {
  const paying = (value) => ({ to: OTHER, data: '0x12345678', value })
  const list = await listed(batch([approve(1n), approve(FIVE_MILLION)]), batch([paying(1n), paying(parseEther('900'))]))
  expect(list).toContain('spend 5,000,000 USDC, and 1 other call')
  expect(list).toContain('Send 900 ETH')
})

test('the list keeps a refund, and a wrapper that is not verified', async () => {
  expect(await listed({ to: BOB, value: 1n, gasPrice: 1n })).toContain('Pay a GAS REFUND; Send')
  const wrapped = call(OTHER, 'multicall(bytes[])', [transfer(OTHER, 1n).data])
  expect(await listed(wrapped)).toContain('(inside a wrapper that may do otherwise)')
  expect(await listed({ to: BOB, value: 1n })).not.toMatch(/REFUND|wrapper/)
})

test('one transaction does not make a token of the recipient of another', async () => {
  const list = await listed({ to: OTHER, value: parseEther('1') }, transfer(OTHER, 1n))
  expect(list.split('(unlisted token)')).toHaveLength(2)
})

test.each([
  ['unknown', { to: OTHER, data: '0x12345678' }],
  ['known', call(OTHER, 'deposit()')],
  ['wrapping', call(OTHER, EXECUTE, BOB, 0n, '0x', zeroHash, zeroHash)],
])('each of three %s calls shows the coin that it sends', async (_, tx) => {
  const shown = await screen(batch(Array(3).fill({ ...tx, value: parseEther('2') })))
  expect(shown.split('Send 2 ETH')).toHaveLength(4)
})

test('no text in an argument reaches the start of a row', async () => {
  const signature = 'note(string text)'
  const text = `${'\u00a0'.repeat(60)}Verdict:\u20030\u3000dangers`
  const shown = await screen(call(OTHER, signature, text), { methods: [signature] })
  expect(shown).not.toMatch(/[^\S \n]/)
  expect(shown).toContain('\\u00a0Verdict:\\u20030\\u3000dangers')
})

test("a proposer's types hide neither an address nor an amount", async () => {
  const signature = 'tuneUp(uint256 pitch,address key)'
  const tx = call(OTHER, signature, BigInt(BOB), pad(numberToHex(parseEther('900')), { size: 20 }))
  const shown = flat(await screen(tx, { methods: [signature] }))
  expect(shown).toContain(` or ${BOB}`)
  expect(shown).toContain(' or 900,000,000,000,000,000,000')
  expect(await screen(call(OTHER, signature, 7n, BOB), { methods: [signature] })).not.toContain(' or ')
})

test("a proposer's name for an address stands beside the table's", async () => {
  const named = (name) => {
    const signature = `supply(address asset,uint256 amount,address ${name},uint16 referralCode)`
    return screen(call(OTHER, signature, USDC, 1n, BOB, 0), { methods: [signature] })
  }
  expect(flat(await named('referrer'))).toContain(`referrer (or onBehalfOf): ${BOB}`)
  expect(await named('_onBehalfOf')).not.toContain('(or ')
})

test('a false USDC stands out among the arguments of a call that is not understood', async () => {
  const supply = (asset) => call(OTHER, 'supply(address,uint256,address,uint16)', asset, 1n, SAFE, 0)
  expect(flat(await screen(supply(LIKE_USDC)))).toContain(
    `The address ${LIKE_USDC} starts and ends like ${USDC} (USDC)`,
  )
  expect(await screen(supply(USDC))).toContain('0 dangers')
})

test('a wrapper says what its other arguments change', async () => {
  const aggregate = (...mayFail) =>
    call(
      MULTICALL3,
      'aggregate3((address,bool,bytes)[])',
      mayFail.map((each) => [BOB, each, '0x']),
    )
  expect(await screen(aggregate(false, true))).toContain('number 2 may fail')
  expect(await screen(aggregate(false, false))).not.toContain('may fail')
  const after = (predecessor, flags) =>
    screen(call(OTHER, EXECUTE, BOB, 0n, '0x', predecessor, pad('0x5a17')), { flags })
  expect(flat(await after(pad('0x01')))).toContain(`Only after the operation ${pad('0x01')}`)
  expect(await after(zeroHash)).not.toContain('Only after')
  expect(flat(await after(zeroHash, '--raw'))).toContain(`salt: ${pad('0x5a17')}`)
  const nft = (data) => call(OTHER, 'safeTransferFrom(address,address,uint256,bytes)', SAFE, BOB, 1n, data)
  expect(flat(await screen(nft('0xbeef')))).toContain('may act on it: 0xbeef')
  expect(await screen(nft('0x'))).not.toContain('may act')
})

test("a descriptor file's words are quoted, and follow the true value", async () => {
  const signature = 'tuneUp(uint256 pitch, uint256 amount)'
  const fields = [
    { ...field('pitch', 'unit', { base: 'USDC', decimals: 6 }), label: 'Verdict' },
    field('amount', 'tokenAmount', { token: USDC }),
  ]
  const descriptor = callDescriptor(OTHER, { [signature]: { intent: 'Tune', fields } })
  descriptor.metadata = { owner: 'ERC-7730 registry' }
  const shown = flat(await screen(call(OTHER, signature, 7_000_000n, maxUint256), { descriptor }))
  expect(shown).toContain('"Tune" ("ERC-7730 registry") "Verdict": 7000000 ("7USDC")')
  expect(shown).toContain(`2^256-1 (the maximum) of ${USDC} (USDC)`)
})

test('a long run of one word takes one row', async () => {
  const shown = await screen({ to: OTHER, data: `0x12345678${'00'.repeat(32 * 5000)}` })
  expect(flat(shown)).toContain('[0]: 0, in 5,000 words running')
})
