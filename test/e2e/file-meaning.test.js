import { encodeFunctionData, erc20Abi, parseEther, zeroAddress } from 'viem'
import { beforeAll, describe, expect, test } from 'vitest'
import { createMachine } from '../support/machine.js'

const [A, B] = [`0x${'2'.repeat(40)}`, `0x${'3'.repeat(40)}`]
const TOKEN = '0x7E57000000000000000000000000000000005AfE'
const SANDBOX_ID = '1526618878'
const transfer = encodeFunctionData({ abi: erc20Abi, functionName: 'transfer', args: [B, 5_000_000n] })

let machine, safe
beforeAll(async () => {
  machine = createMachine()
  await machine.ok('demo')
  safe = (await machine.json('account info demo')).address
})
const batch = (content, account = 'demo') => `tx batch ${machine.write('file', content)} ${account} --dry-run`

/** Each entry must be refused, by the name of its field. */
function expectNamed({ exitCode, details }, fields) {
  expect(exitCode).toBe(2)
  expect(details).toEqual(fields.map((field) => expect.stringContaining(`"${field}"`)))
}

describe('payouts', () => {
  /** A row for each case, with a cell in that case's column alone. */
  function table(cases) {
    const titles = [...new Set(cases.map(([title]) => title))]
    const rows = cases.map(([title, cell, token = '']) => [
      token,
      A,
      4,
      ...titles.map((t) => (t === title ? cell : '')),
    ])
    return [['token_address', 'receiver', 'amount', ...titles], ...rows].map((row) => row.join(';')).join('\n')
  }

  test('a column that contradicts its row is named', async () => {
    const cases = [
      ['currency', 'USDC'],
      ['currency', 'ETH', TOKEN],
      ['Token Symbol', 'UNI', TOKEN],
      ['Ticker', 'TEST'],
      ['asset', TOKEN],
      ['token', B, TOKEN],
      ['contract', TOKEN],
      ['Währung', 'EUR'],
      ['Asset type', 'USDT'],
      ['Currency type', 'LINK'],
      ['Crypto', 'UNI'],
      ['Pay with', 'stETH'],
      ['unit', 'wei'],
      ['type', 'ERC-20'],
      ['decimals', '18', TOKEN],
      ['chainId', '137'],
      ['chainId', '0x1', B],
      ['Network', 'Polygon'],
      ['Network', 'Nowhere'],
      ['Destination chain', 'arb1'],
      ['from', B],
      ['Safe address', `sandbox:${B}`],
      ['recipient', B],
      ['value', '5'],
      ['amount_wei', '4'],
      ['token_id', '7', TOKEN],
      ['data', transfer],
      ['method', 'approve', TOKEN],
      ['operation', '1'],
    ]
    const content = table(cases).replace('amount;', 'amount;id;').replaceAll(`${A};4;`, `${A};4;;`)
    expectNamed(
      await machine.refuses(batch(content)),
      cases.map(([title]) => title),
    )
  })

  test('columns that agree, and harmless ones, change nothing', async () => {
    const cases = [
      ['currency', 'eth'],
      ['currency', 'TEST', TOKEN],
      ['currency', 'n/a'],
      ['asset', TOKEN.toLowerCase(), TOKEN],
      ['asset', zeroAddress],
      ['type', 'erc20', TOKEN],
      ['type', 'Salary'],
      ['unit', 'Marketing'],
      ['decimals', '6', TOKEN],
      ['chainId', SANDBOX_ID],
      ['chainId', `eip155:${SANDBOX_ID}`],
      ['Network', 'Sandbox'],
      ['Network fee', '0.01'],
      ['from', safe],
      ['from', 'demo'],
      ['from', 'Finance'],
      ['recipient', 'Ann'],
      ['value', '4,0'],
      ['Amount ($)', '12000'],
      ['amount_wei', parseEther('4')],
      ['Invoice currency', 'EUR'],
      ['Invoice amount', '11000'],
      ['contract', 'C-17'],
      ['data', '2026-05-01'],
      ['method', 'Bank transfer'],
      ['function', 'Engineer'],
      ['note', 'USDC'],
    ]
    const bare = ['token_address,receiver,amount', ...cases.map(([, , token = '']) => `${token},${A},4`)].join('\n')
    const { calls } = await machine.json(batch(table(cases)))
    expect(calls).toEqual((await machine.json(batch(bare))).calls)
  })

  test.each([
    [`receiver,Amount ($)\n${A},5`, 'Amount ($)'],
    [`receiver,€ value\n${A},5`, '€ value'],
    [`receiver,amount %\n${A},5`, 'amount %'],
    [`receiver,amountInWei\n${A},5`, 'amountInWei'],
    [`receiver,Amount (USDC)\n${A},5`, 'Amount (USDC)'],
    [`receiver,amount,symbol\n${A},5,USDC`, 'symbol'],
    [`Network: Base\nreceiver,amount\n${A},5`, 'Network'],
  ])('%j is refused', async (content, field) => {
    expect(await machine.refuses(batch(content))).toMatchObject({
      exitCode: 2,
      error: expect.stringContaining(`"${field}"`),
    })
  })

  test.each([
    () => `Network: Sandbox\nreceiver,Amount (ETH),Amount ($)\n${A},5,15000`,
    () => `receiver,amount,currency,from\n${A},5,ETH,${safe}`,
    () => `token,receiver,amount\nETH,${A},5`,
  ])('a file that names the coin, and no token address, pays the coin (%#)', async (content) => {
    expect((await machine.json(batch(content()))).calls).toEqual([
      { to: A, value: String(parseEther('5')), data: '0x', operation: 0 },
    ])
  })
})

describe('calls', () => {
  const bare = { to: A, value: '2' }
  const paying = { to: TOKEN, data: transfer }
  const foundry = (more, inner) => ({
    transactionType: 'CALL',
    transaction: { to: TOKEN, input: transfer, ...inner },
    ...more,
  })

  test('a key that is not read, or that contradicts the call, is named', async () => {
    const cases = [
      ['method', { ...bare, method: 'transfer(address,uint256)', params: [B, '5000000'] }],
      ['signature', { ...bare, data: '0x', signature: 'transfer(address,uint256)', args: [B, 1] }],
      ['signature', { to: TOKEN, signature: 'transfer(address,uint256)', data: `0x${transfer.slice(10)}` }],
      ['functionName', { ...paying, functionName: 'approve' }],
      ['args', { ...paying, function: 'transfer(address,uint256)', args: [A, '5000000'] }],
      ['abi', { ...bare, abi: erc20Abi }],
      ['contractInputsValues', { ...bare, data: '0x', contractInputsValues: { to: B } }],
      ['callData', { ...bare, data: '0x', callData: transfer }],
      ['input', { ...paying, input: '0x1234' }],
      ['whatever', { ...bare, whatever: transfer }],
      ['delegateCall', { ...paying, delegateCall: true }],
      ['is_delegate_call', { ...paying, operation: 1, is_delegate_call: false }],
      ['callType', { ...paying, callType: 'DELEGATECALL' }],
      ['amount', { to: A, amount: '5' }],
      ['amount', { ...paying, amount: '7000000' }],
      ['unit', { ...bare, unit: 'ether' }],
      ['token', { ...bare, token: TOKEN }],
      ['target', { ...bare, target: B }],
      ['chainId', { ...bare, chainId: 137 }],
      ['network', { ...bare, network: 'base' }],
      ['allowFailure', { ...paying, allowFailure: true }],
      ['calls', { ...bare, calls: [paying] }],
      ['refundReceiver', { ...bare, refundReceiver: B }],
      ['chainId', foundry({}, { chainId: '0x1' })],
      ['data', foundry({}, { data: '0x1234' })],
      ['function', foundry({ function: 'approve(address,uint256)' })],
    ]
    expectNamed(
      await machine.refuses(batch({ chainId: SANDBOX_ID, transactions: cases.map(([, call]) => call) })),
      cases.map(([key]) => key),
    )
  })

  test('the Safe, the coin and the token are compared', async () => {
    const calls = [
      { ...bare, from: B },
      { ...bare, currency: 'USDC' },
      { ...paying, symbol: 'USDC' },
      { ...paying, decimals: 18 },
    ]
    expectNamed(await machine.refuses(batch(calls)), ['from', 'currency', 'symbol', 'decimals'])
    expect((await machine.refuses(batch([calls[1]], ''))).error).toContain('"currency"')
  })

  test.each([
    [[{ ...bare, chainId: 137 }], 'for chain 137'],
    [{ network: 'Arbitrum', transactions: [bare] }, 'for chain 42161'],
    [{ chainId: SANDBOX_ID, chain: 1, transactions: [bare] }, '"chain"'],
    [{ safe: B, transactions: [bare] }, '"safe"'],
    [{ unit: 'ether', transactions: [bare] }, '"unit"'],
  ])('%j is refused', async (file, words) => {
    expect(await machine.refuses(batch(file))).toMatchObject({ exitCode: 2, error: expect.stringContaining(words) })
  })

  test('keys that agree, and harmless ones, change nothing', async () => {
    const transactions = [
      { ...bare, description: 'pay(Ann)', id: 4, gasPrice: '0x3b9aca00', type: 2, method: null, params: [] },
      { ...bare, amount: 2, unit: 'wei', currency: 'ETH', from: safe, chainId: SANDBOX_ID, delegateCall: false },
      { ...paying, method: 'transfer(address,uint256)', params: [B, '5000000'], calldata: transfer },
      { ...paying, abi: erc20Abi, functionName: 'transfer', token: TOKEN, symbol: 'TEST', decimals: 6 },
      { ...paying, recipient: B, amount: '5000000', safeTxGas: 0, gasToken: zeroAddress, meta: { bip: 7 } },
      foundry({ function: 'transfer(address,uint256)', arguments: [B, '5000000 [5e6]'] }, { chainId: '0x5afe5afe' }),
    ]
    const { stdout, stderr } = await machine.ok(
      `${batch({ network: 'sandbox', safeAddress: safe, transactions })} --json`,
    )
    expect(JSON.parse(stdout).calls).toEqual([
      ...Array(2).fill({ ...bare, data: '0x', operation: 0 }),
      ...Array(4).fill({ ...paying, value: '0', operation: 0 }),
    ])
    expect(stderr).toBe('')
    expect((await machine.ok(batch({ safeAddress: B, transactions: [bare] }))).stderr).toContain(`made for ${B}`)
  })
})

describe('address books', () => {
  const importing = (content) => `contact import ${machine.write('book.csv', content)}`

  test('two chains, an unknown one or a second address refuse the file', async () => {
    const rows = [`${A},Ann,1,Polygon,`, `${A},Ben,,Nowhere,`, `${A},Cy,1,,${B}`]
    expectNamed(await machine.refuses(importing(['address,name,chainId,network,wallet', ...rows].join('\n'))), [
      'network',
      'network',
      'wallet',
    ])
  })

  test('a network column keeps a contact to its chain', async () => {
    await machine.ok(importing(`address,name,Network,team\n${A},Ann,BNB Smart Chain,x\n${B},Ben,Ethereum Mainnet,y`))
    expect((await machine.json('contact list')).contacts).toMatchObject([
      { name: 'Ann', chainId: '56' },
      { name: 'Ben', chainId: '1' },
    ])
  })
})

test('a column that gives only the kind of asset passes', async () => {
  const csv = `receiver,amount,Currency type,Crypto,Pay with,Asset type\n${A},4,CRYPTO,YES,ETH,NATIVE`
  expect((await machine.json(batch(csv))).calls).toMatchObject([{ value: String(parseEther('4')) }])
})

test('a call with no arguments, or with only a name, does not become a bare transfer', async () => {
  const extras = [
    { functionData: '0xd0e30db0' },
    { methodData: '0xd0e30db0' },
    { call: 'claimAll' },
    { action: 'approve' },
  ]
  const failure = await machine.refuses(batch(extras.map((extra) => ({ to: A, value: '1', ...extra }))))
  expectNamed(failure, extras.flatMap(Object.keys))
  await machine.ok(batch([{ to: A, value: '1', action: 'transfer', gasPrice: '0x3b9aca00' }]))
})
