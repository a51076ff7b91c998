import { concatHex, encodeFunctionData, hashTypedData, maxUint256, parseEther, toHex, zeroAddress } from 'viem'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { alice, erin, startAnvil } from '../support/anvil.js'
import { batch, call, exportOf, stranger } from '../support/calls.js'
import { deployToken } from '../support/contracts.js'
import { flat, machineOf } from '../support/machine.js'
import { deployCow, deploySeaport, deployUniswap } from '../support/markets.js'
import {
  COW,
  cowOrder,
  item,
  LATER,
  ROUTER_02,
  route,
  SEAPORT,
  seaportMessage,
  seaportOrder,
  THE_CALLER,
  THE_ROUTER,
  typedAs,
  V2_ROUTER,
  V3_ROUTER,
  WETH,
} from '../support/orders.js'
import { approvalOf, execution } from '../support/signing.js'

let chain, machine, safe, token, abis
beforeAll(async () => {
  // Ethereum's id, because the routers are known by their addresses there.
  chain = await startAnvil({ chainId: 1 })
  machine = await machineOf(undefined, alice)
  await machine.ok(`config chains edit 1 --rpc-url ${chain.url}`)
  await machine.ok('config set abiLookup false')
  safe = await chain.deploySafe({ threshold: 1 })
  token = await deployToken(chain, safe.address)
  await chain.send(call(token.address, 'mint(address,uint256)', erin.address, 10n ** 12n))
  abis = {
    ...(await deployUniswap(chain, token.address)),
    cow: await deployCow(chain),
    seaport: await deploySeaport(chain),
  }
  const relayer = await chain.client.readContract({ address: COW, abi: abis.cow, functionName: 'vaultRelayer' })
  for (const spender of [V2_ROUTER, V3_ROUTER, ROUTER_02, relayer, SEAPORT])
    await chain.send({ from: safe.address, ...call(token.address, 'approve(address,uint256)', spender, maxUint256) })
})
afterAll(() => chain.stop())

const alarmsOf = ({ findings }) =>
  [...new Set(findings.filter(({ level }) => level !== 'note').map(({ code }) => code))].sort()
const fileOf = async (tx) => machine.write('tx.json', exportOf(chain, safe, { nonce: await safe.read('nonce'), ...tx }))
const review = async (tx, more = '') => machine.json(`tx review ${await fileOf(tx)} ${more}`)
const execute = (tx) =>
  chain.send({ from: alice.address, to: safe.address, data: execution(tx, approvalOf(alice)), gas: 1_000_000n })
const encode = (abi, functionName, ...args) => encodeFunctionData({ abi, functionName, args })
const wealthOf = async (who) => (await chain.balance(who)) + (await token.balanceOf(who))

describe('a swap', () => {
  const sold = 10n ** 6n
  const pool = () => [token.address, WETH, 3000]
  const swaps = {
    'the v2 router': (to) => ({
      to: V2_ROUTER,
      data: encode(abis.v2, 'swapExactTokensForETH', sold, 1n, [token.address, WETH], to, LATER),
    }),
    SwapRouter: (to) => ({
      to: V3_ROUTER,
      data: encode(abis.v3, 'multicall', [
        encode(abis.v3, 'exactInputSingle', [...pool(), zeroAddress, LATER, sold, 1n, 0n]),
        encode(abis.v3, 'unwrapWETH9', 1n, to),
      ]),
    }),
    SwapRouter02: (to) =>
      call(ROUTER_02, 'multicall(uint256,bytes[])', LATER, [
        encode(abis.router02, 'exactInputSingle', [...pool(), THE_ROUTER, sold, 1n, 0n]),
        encode(abis.router02, 'unwrapWETH9WithFee', 1n, to, 25n, stranger('interface')),
      ]),
    'the Universal Router': (to) => ({
      value: parseEther('0.01'),
      ...route(
        ['wrap', THE_ROUTER, parseEther('0.01')],
        ['v2In', THE_ROUTER, parseEther('0.01'), 1n, [WETH, token.address], false],
        ['portion', token.address, stranger('interface'), 25n],
        ['sweep', token.address, to === safe.address ? THE_CALLER : to, 1n],
      ),
    }),
  }

  test.each(Object.keys(swaps))('through %s warns only if another gets the proceeds', async (name) => {
    const thief = stranger(name)
    const [harm, twin] = [thief, safe.address].map(swaps[name])
    expect(alarmsOf(await review(twin))).toEqual([])
    expect(alarmsOf(await review(harm))).toContain('foreign-receiver')
    expect(alarmsOf(await review(batch([harm]), '--offline'))).toEqual(['foreign-receiver', 'not-simulated'])
    await execute(harm)
    expect(await wealthOf(thief)).toBeGreaterThan(0n)
  })

  test('whose proceeds stay in the router warns, because anyone can take them', async () => {
    const tx = { to: ROUTER_02, data: encode(abis.router02, 'exactInputSingle', [...pool(), THE_ROUTER, sold, 1n, 0n]) }
    expect(alarmsOf(await review(tx, '--offline'))).toEqual(['foreign-receiver', 'not-simulated'])
    await execute(tx)
    await chain.send(call(ROUTER_02, 'unwrapWETH9(uint256,address)', 1n, stranger('sweeper')))
    expect(await wealthOf(stranger('sweeper'))).toBeGreaterThan(0n)
  })

  test('is shown in tokens', async () => {
    const { stdout } = await machine.ok(`tx review ${await fileOf(swaps['the v2 router'](safe.address))}`)
    expect(flat(stdout)).toContain('Swap 1 TEST for at least 0.000000000000000001 ETH, which goes to this Safe')
  })

  test('that only an ABI names warns of its receiver', async () => {
    const signature = 'removeLiquidityETH(address,uint256,uint256,uint256,address,uint256)'
    const found = async (to) =>
      alarmsOf(await review(call(V2_ROUTER, signature, WETH, 1n, 0n, 0n, to, LATER), '--offline --abi v2.json'))
    machine.write('v2.json', abis.v2)
    expect(await found(stranger('named'))).toContain('foreign-receiver')
    expect(await found(safe.address)).not.toContain('foreign-receiver')
  })
})

const json = (typed) => JSON.stringify(typed, (_, value) => (typeof value === 'bigint' ? String(value) : value))
const signLine = (typed) => `message sign eth:${safe.address} --typed-data ${machine.write('typed.json', json(typed))}`

async function sign(typed) {
  const { stdout, stderr } = await machine.ok(`${signLine(typed)} --json`)
  const result = JSON.parse(stdout)
  const { signature } = await machine.json(`message verify ${result.safeMessageHash}`)
  return { alarms: alarmsOf(result), screen: flat(stderr), signature }
}

describe('a CoW order', () => {
  const COIN = '0xEeeeeEeeeEeEeeEeEeEeeEEEeeeeEeeeeeeeEEeE'
  const [sellAmount, buyAmount] = [900_000_000n, parseEther('1')]
  const orderFor = (receiver) => cowOrder({ sellToken: token.address, sellAmount, buyToken: COIN, buyAmount, receiver })
  const [EIP_1271, PRESIGNED] = [0x40n, 0x60n]

  async function settle({ message }, flags, signature) {
    await chain.fund(COW)
    const trade = { ...message, sellTokenIndex: 0n, buyTokenIndex: 1n, flags, executedAmount: 0n, signature }
    const args = [[token.address, COIN], [buyAmount, sellAmount], [trade], [[], [], []]]
    const before = await token.balanceOf(safe.address)
    await chain.send({ to: COW, abi: abis.cow, functionName: 'settle', args })
    return [before - (await token.balanceOf(safe.address)), await chain.balance(message.receiver)]
  }

  test('is put in words, and warns only if another receives', async () => {
    const order = orderFor(stranger('cow'))
    const { alarms, screen, signature } = await sign(order)
    expect(alarms).toEqual(['foreign-receiver'])
    expect(screen).toContain('What it means Sell 900 TEST for at least 1 ETH on CoW')
    expect(await settle(order, EIP_1271, concatHex([safe.address, signature]))).toEqual([sellAmount, buyAmount])
    expect((await sign(orderFor(zeroAddress))).alarms).toEqual([])
  })

  test('that is pre-signed warns, and taking that back does not', async () => {
    const order = orderFor(stranger('presigned'))
    const uid = concatHex([hashTypedData(order), safe.address, toHex(LATER, { size: 4 })])
    const [harm, twin] = [true, false].map((signed) => call(COW, 'setPreSignature(bytes,bool)', uid, signed))
    expect(alarmsOf(await review(harm))).toEqual(['presigned-order'])
    expect(alarmsOf(await review(twin))).toEqual([])
    await execute(harm)
    expect(await settle(order, PRESIGNED, safe.address)).toEqual([sellAmount, buyAmount])
  })
})

describe('a Seaport order', () => {
  const coin = (amount, to) => item(0, zeroAddress, 0n, parseEther(amount), to)
  const listing = (...payouts) => seaportOrder(safe.address, [item(1, token.address, 0n, 5_000_000n)], payouts)
  const usual = () =>
    listing(coin('0.925', safe.address), coin('0.025', stranger('fee')), coin('0.05', stranger('art')))
  const onChain = (order, signature) => ({
    parameters: { ...order, totalOriginalConsiderationItems: BigInt(order.consideration.length) },
    signature,
  })
  const fill = (order, signature) =>
    chain.send({
      ...{ to: SEAPORT, abi: abis.seaport, functionName: 'fulfillOrder', value: parseEther('1') },
      args: [onChain(order, signature), order.conduitKey],
    })

  test('warns only if another gets more than a fee, in a bulk order too', async () => {
    const order = listing(coin('0.01', safe.address), coin('0.99', stranger('seaport')))
    const { alarms, screen, signature } = await sign(seaportMessage(order))
    expect(alarms).toEqual(['foreign-receiver'])
    expect(screen).toContain('Offer 5 TEST on Seaport')
    await fill(order, signature)
    expect(await chain.balance(stranger('seaport'))).toBe(parseEther('0.99'))
    expect((await sign(seaportMessage([usual(), order], 1))).alarms).toEqual(['foreign-receiver'])
    expect((await sign(seaportMessage([usual(), usual()], 1))).alarms).toEqual([])
  })

  test('that is validated on chain needs no signature, and warns', async () => {
    const order = listing(coin('1', stranger('validated')))
    const harm = { to: SEAPORT, data: encode(abis.seaport, 'validate', [onChain(order, '0x')]) }
    expect(alarmsOf(await review(harm))).toEqual(['foreign-receiver', 'presigned-order'])
    expect(alarmsOf(await review({ to: SEAPORT, data: encode(abis.seaport, 'cancel', [order]) }))).toEqual([])
    await execute(harm)
    await fill(order, '0x')
    expect(await chain.balance(stranger('validated'))).toBe(parseEther('1'))
  })
})

test('an unknown typed message warns under --quiet', async () => {
  const { stderr } = await machine.ok(`${signLine(typedAs('Deal(uint256 id)', { id: 1 }, { chainId: 1 }))} --quiet`)
  expect(stderr).toContain('Warning unrecognised-message')
})

test('a sign-in for another chain and account warns, and so does a hash', async () => {
  const found = async (text) =>
    alarmsOf(await machine.json(`message sign eth:${safe.address} --file ${machine.write('text.txt', text)}`))
  const signIn = (account, chainId) =>
    `a.example wants you to sign in with your Ethereum account:\r\n${account}\r\n\r\nVersion: 1\r\nChain ID: ${chainId}\r\n`
  expect(await found(signIn(alice.address, 10))).toEqual(['other-account', 'other-chain'])
  expect(await found(signIn(safe.address, 1))).toEqual([])
  expect(await found(`0x${'ab'.repeat(32)}`)).toEqual(['hash-message'])
})
