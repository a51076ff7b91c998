import { namehash, parseEther } from 'viem'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { addressOf, alice, bob, carol, dave, startAnvil } from '../support/anvil.js'
import { encode, stranger } from '../support/calls.js'
import { contractsIn, deployToken, TestToken } from '../support/contracts.js'
import { createMachine, flat, machineOf } from '../support/machine.js'
import { proxyRpc, serve } from '../support/servers.js'
import { openTerminal } from '../support/terminal.js'

const { Nft, MultiToken, Veto } = contractsIn('Review')
const ENS = '0x00000000000C2E074eC69A0dFb2997BA6C7d2e1e'
let chain, machine, safe, token, nft, multi
const read = (address, { abi }, functionName, ...args) =>
  chain.client.readContract({ address, abi, functionName, args })
const execute = ({ safeTxHash }, more = '') => machine.json(`tx execute ${safeTxHash} ${more}`)

beforeAll(async () => {
  chain = await startAnvil()
  machine = await machineOf(chain, alice)
  safe = await chain.deploySafe({ threshold: 1 })
  await machine.ok(`account open ${safe.id} --name team`)
  token = await deployToken(chain, safe.address)
  nft = await chain.deploy(Nft)
  multi = await chain.deploy(MultiToken)
  for (const id of [1n, 2n]) await chain.send({ to: nft, data: encode('mint(address,uint256)', safe.address, id) })
  await chain.send({ to: multi, data: encode('mint(address,uint256,uint256)', safe.address, 7n, 10n) })
  await chain.request('anvil_setCode', ENS, contractsIn('Names').Names.runtime)
  await chain.send({ to: ENS, data: encode('set(bytes32,address)', namehash('payee.eth'), stranger('ens')) })
})
afterAll(() => chain.stop())

test('a mixed payout is one transaction, and every balance comes out right', async () => {
  const [one, two] = [stranger(1), stranger(2)]
  const rows = [
    `native;;local:${one};0,5;`,
    `erc20;${token.address};${one};1,2E+3;`,
    `;${token.address};payee.eth;0,0000019;`,
    `nft;${nft};${two};;1`,
    `erc1155;${multi};${two};3;7`,
    `native;;${one};0,5;`,
  ]
  machine.write(
    'pay.csv',
    Buffer.from(['\uFEFFMay payroll', 'Token Type;Token Address;Receiver;Amount;ID', ...rows].join('\r\n'), 'utf16le'),
  )
  expect((await machine.refuses('tx batch pay.csv team')).error).toMatch(
    /row 5: The amount has more than 6 decimals.*--round-down/,
  )
  const { stdout } = await machine.ok('tx batch pay.csv team --round-down --dry-run')
  expect(flat(stdout)).toContain('1,200.000001 TEST (the Safe holds 1,000,000 TEST)')

  const made = await machine.json('tx batch pay.csv team --round-down')
  expect(made.warnings).toEqual([expect.stringContaining('rounded down'), 'Row 8 repeats row 3, and both are paid.'])
  expect(await machine.json(`tx status ${made.safeTxHash}`)).toMatchObject({
    to: addressOf('1.4.1', 'multiSendCallOnly'),
    operation: 1,
  })
  await execute(made)
  expect([await chain.balance(one), await token.balanceOf(one), await token.balanceOf(stranger('ens'))]).toEqual([
    parseEther('1'),
    1_200_000_000n,
    1n,
  ])
  expect([await read(nft, Nft, 'ownerOf', 1n), await read(multi, MultiToken, 'balanceOf', two, 7n)]).toEqual([two, 3n])
  expect((await machine.json('account balances team')).balances).toMatchObject([
    { token: null, amount: '99' },
    { token: token.address, amount: '998799.999999' },
  ])

  await machine.ok(`tx export ${made.safeTxHash} --format builder -o builder.json`)
  const again = await machine.json('tx import builder.json')
  expect([again.calls, again.warnings]).toEqual([made.calls, []])
  await machine.ok(`tx remove ${again.safeTxHash} --yes`)
})

test('--split makes consecutive nonces, and files for another chain or over the limit are refused', async () => {
  const own = await chain.deploySafe({ threshold: 1 })
  const transactions = [1, 2, 3, 4, 5].map((value) => ({ to: stranger('split'), value }))
  const made = await machine.json(`tx batch ${machine.write('five.json', { transactions })} ${own.id} --split 2`)
  expect(made.transactions.map(({ nonce }) => nonce)).toEqual(['0', '1', '2'])
  for (const part of made.transactions) await execute(part)
  expect(await chain.balance(stranger('split'))).toBe(15n)
  expect(
    (await machine.refuses(`tx batch ${machine.write('other.json', { chainId: '1', transactions })} team`)).error,
  ).toContain('for chain 1')
  expect(
    (await machine.refuses(`tx batch ${machine.write('huge.csv', Buffer.alloc(21 * 2 ** 20, 'a'))} team`)).error,
  ).toContain('over 20 MB')
})

test('send moves the coin, tokens and NFTs, to contacts and ENS names', async () => {
  const payee = stranger(3)
  await machine.ok(`contact add --name payroll --address ${payee}`)
  for (const more of ['--amount 1.5', `--token ${nft} --token-id 2`, `--token ${multi} --token-id 7 --amount all`])
    await execute(await machine.json(`tx send team --to payroll ${more}`))
  expect([
    await chain.balance(payee),
    await read(nft, Nft, 'ownerOf', 2n),
    await read(multi, MultiToken, 'balanceOf', safe.address, 7n),
  ]).toEqual([parseEther('1.5'), payee, 0n])

  const own = await deployToken(chain, safe.address)
  const { stdout } = await machine.ok(`tx send team --to Payee.eth --token ${own.address} --amount all`)
  expect(stdout).toContain(`Payee.eth is ${stranger('ens')}`)
  await execute({ safeTxHash: /0x\w{64}/.exec(stdout)[0] })
  expect(await own.balanceOf(stranger('ens'))).toBe(10n ** 12n)
  expect((await machine.refuses('tx send team --to nobody.eth --amount 1')).error).toContain('has no address')
  expect((await machine.refuses(`tx send team --to payroll --token ${bob.address} --amount 1`)).error).toContain(
    'no ERC-20',
  )
})

test('call takes a signature, an artifact or a picker', async () => {
  const own = await chain.deploySafe({ threshold: 1 })
  const line = `tx call ${own.id} --to ${token.address}`
  const nested = await machine.json([
    ...line.split(' '),
    '--function',
    'f((address who, int8[] levels)[], string)',
    '--arg',
    '[(alice, [-1, 2])]',
    '--arg',
    '-x',
  ])
  expect(nested.data).toBe(encode('f((address,int8[])[],string)', [[alice.address, [-1, 2]]], '-x'))
  machine.write('Token.json', { abi: TestToken.abi, bytecode: { object: '0x' } })
  expect((await machine.refuses(`${line} --abi Token.json --function approve --arg alice`)).error).toContain(
    'takes 2 arguments',
  )

  const terminal = openTerminal(machine, `${line} --abi Token.json --nonce 0`)
  await terminal.answer('Which function', 'appr\r')
  await terminal.answer('address spender', `${carol.address}\r`)
  await terminal.answer('uint256 value', '5e6\r')
  expect(await terminal.ended).toBe(0)
  await execute({ safeTxHash: /0x\w{64}/.exec(terminal.screen())[0] })
  expect(await read(token.address, TestToken, 'allowance', own.address, carol.address)).toBe(5_000_000n)
})

test('a Safe goes from 1.3.0 to 1.4.1 to 1.5.0, and then takes modules, guards and handlers', async () => {
  const own = await chain.deploySafe({ version: '1.3.0', threshold: 1 })
  const veto = await chain.deploy(Veto)
  async function apply(command, rest = '', risk = '') {
    await execute(await machine.json(`account ${command} ${own.id} ${rest}`), risk && `--accept-risk ${risk}`)
    return machine.json(`account info ${own.id}`)
  }
  expect((await machine.refuses(`account set-guard ${own.id} ${veto} --module`)).error).toContain('no module guard')
  for (const version of ['1.4.1', '1.5.0']) {
    expect(await apply('upgrade')).toMatchObject({
      version,
      singleton: addressOf(version, 'singleton'),
      fallbackHandler: addressOf(version, 'fallbackHandler').toLowerCase(),
    })
  }
  expect((await machine.refuses(`account upgrade ${own.id}`)).error).toContain('already')
  expect((await machine.refuses(`account set-guard ${own.id} ${dave.address}`)).error).toContain('no code')
  expect((await apply('enable-module', veto, 'module-enabled')).modules).toEqual([veto])
  expect((await apply('disable-module', veto)).modules).toBeUndefined()
  expect((await apply('set-guard', `${veto} --module`, 'guard-change')).moduleGuard).toBe(veto)
  expect((await apply('set-fallback-handler', veto, 'fallback-handler-change')).unofficial).toContain(veto)
  expect((await apply('set-guard', veto, 'guard-change,guard-lockout')).guard).toBe(veto)
})

test('account list reads a chain in one round trip, and does not wait for a dead one', async () => {
  const [counting, silent] = await Promise.all([proxyRpc(chain), serve(() => {})])
  const own = await machineOf(counting)
  await own.ok(`config chains add --chain-id 5 --name Dead --short-name dead --rpc-url ${silent.url}`)
  const second = await chain.deploySafe()
  const addedSafes = { 31337: { [safe.address]: {}, [second.address]: {} }, 5: { [dave.address]: {} } }
  own.write('app.json', {
    version: '3.0',
    data: { addressBook: { 31337: { [safe.address]: 'Treasury', '0x12': 'Broken' } }, addedSafes },
  })
  expect(await own.json('backup import app.json')).toMatchObject({ added: { contacts: 1, safes: 3 }, leftOutCount: 1 })
  await own.ok('config set timeout 600')
  expect((await own.json('account list')).safes).toMatchObject([
    { error: expect.stringContaining('did not answer') },
    { name: 'Treasury', threshold: 1 },
    { threshold: 2, balance: `${10n ** 20n}` },
  ])
  expect(counting.requests).toHaveLength(1)
  counting.stop()
  silent.stop()
})

test('contacts go out to an address book and come back', async () => {
  const [from, to] = [createMachine(), createMachine()]
  await from.json(['contact', 'add', '--name', '=Иван, payroll', '--address', bob.address, '--chain-id', '100'])
  expect(
    (await from.refuses(['contact', 'add', '--name', '=иван, Payroll', '--address', carol.address])).error,
  ).toContain('already names')
  await to.json('contact import -', { input: (await from.ok('contact export')).stdout })
  expect((await to.json('contact list')).contacts).toEqual([
    { name: '=Иван, payroll', address: bob.address, chainId: '100' },
  ])
  await to.json(`contact remove ${bob.address}`)
  expect((await to.json('contact list')).contacts).toEqual([])
})
