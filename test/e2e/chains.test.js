import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import firstRelease from '../../packages/core/src/store/first-release-chains.json' with { type: 'json' }
import { alice, bob, startAnvil } from '../support/anvil.js'
import { createMachine, flat, machineOf } from '../support/machine.js'
import { proxyRpc } from '../support/servers.js'

const OWN_RPC = 'http://127.0.0.1:1'
const OFFLINE = '--offline --nonce 0 --safe-version 1.4.1'

const chainsOf = async (machine) =>
  Object.fromEntries((await machine.json('config chains list')).chains.map((chain) => [chain.chainId, chain]))
const builtIn = await chainsOf(createMachine())
const released = (id) => firstRelease.find(({ chainId }) => chainId === id)
const own = (chainId, shortName) => ({ chainId, name: 'Mine', shortName, currency: 'ETH', rpcUrls: [OWN_RPC] })

function store(machine, chains) {
  mkdirSync(machine.data, { recursive: true })
  const byId = Object.fromEntries(chains.map((chain) => [chain.chainId, chain]))
  writeFileSync(join(machine.data, 'config.json'), JSON.stringify({ format: 1, settings: {}, chains: byId }))
  return machine
}

const chainIdOf = async (machine, account) =>
  (await machine.json(`tx create ${account} --to ${bob.address} --value 0 ${OFFLINE}`)).chainId
const completions = async (machine) =>
  (await machine.ok(['completion', 'bash', '--line=safe config chains edit z'])).stdout.split('\n')

describe('built-in chains', () => {
  test("are those of Safe's SDK, at its service URLs", () => {
    // The SDK does not export its table.
    const source = readFileSync(createRequire(import.meta.url).resolve('@safe-global/api-kit'), 'utf8')
    const rows = [...source.matchAll(/chainId: (\d+)n, shortName: "([\w-]+)"/g)]
    const served = Object.values(builtIn).filter(({ shortName }) => shortName !== 'sandbox')
    expect(Object.fromEntries(served.map(({ chainId, serviceUrl }) => [chainId, serviceUrl]))).toEqual(
      Object.fromEntries(rows.map(([, chainId, slug]) => [chainId, `https://api.safe.global/tx-service/${slug}`])),
    )
    expect(new Set(served.map(({ shortName }) => shortName.toLowerCase())).size).toBe(52)
  })

  test('BNB Chain has a spare, and no host that refuses receipts', () => {
    expect(builtIn[56].rpcUrls).toEqual(['https://bsc-dataseed.bnbchain.org', 'https://bsc.drpc.org'])
  })

  test('answer to their aliases, in links too', async () => {
    const machine = createMachine()
    for (const [prefix, chainId] of Object.entries({ mon: '143', monad: '143', hyper_evm: '999', peaq: '3338' }))
      expect(await chainIdOf(machine, `https://app.safe.global/home?safe=${prefix}:${alice.address}`)).toBe(chainId)
    const hash = (chainId) =>
      `tx hash --chain-id ${chainId} --safe hyper:${alice.address} --safe-version 1.4.1 --nonce 0 --to ${bob.address}`
    await machine.json(hash(999))
    expect((await machine.refuses(hash(1))).error).toContain('prefix')
  })

  test('a retired one works without a service, and is offered only to those who use it', async () => {
    const machine = createMachine()
    expect(builtIn[1101]).toBeUndefined()
    expect(await completions(machine)).not.toContain('zkevm')
    expect(await chainIdOf(machine, `zkevm:${alice.address}`)).toBe('1101')
    expect(await completions(machine)).toContain('zkevm')
    expect((await chainsOf(machine))[1101]).not.toHaveProperty('serviceUrl')

    const edited = store(createMachine(), [{ ...released('1101'), rpcUrls: [OWN_RPC] }])
    expect((await chainsOf(edited))[1101].rpcUrls).toEqual([OWN_RPC])
    expect((await edited.refuses(`tx pull zkevm:${alice.address}`)).error).toContain('No Transaction Service')
  })
})

describe('a chain that was added before it was built in', () => {
  test('keeps its prefix, which the built-in chain then does not print', async () => {
    const machine = store(createMachine(), [own('763373', 'ink'), own('31337', 'mon'), own('31338', 'hyper')])
    expect(await chainIdOf(machine, `ink:${alice.address}`)).toBe('763373')
    expect(await chainIdOf(machine, `hyper:${alice.address}`)).toBe('31338')
    expect(await chainsOf(machine)).toMatchObject({ 57073: { shortName: '57073' }, 143: { shortName: 'monad' } })
    await machine.json('config chains edit hyper --name Renamed')
    await machine.json(`config chains edit 57073 --rpc-url ${OWN_RPC}`)
    await machine.json('config chains remove ink')
    expect((await chainsOf(machine))[57073]).toMatchObject({ shortName: 'ink', rpcUrls: [OWN_RPC] })
  })

  test('keeps its settings, through an edit and a reset', async () => {
    const machine = store(createMachine(), [own('57073', 'myink')])
    await machine.json('config chains edit myink --currency INK')
    await machine.json('config init --reset-chains')
    expect((await chainsOf(machine))[57073]).toEqual({ ...own('57073', 'myink'), currency: 'INK', rpcUrl: OWN_RPC })
  })

  test('can still be added by a script, with a warning', async () => {
    const add = (name) => `config chains add --chain-id 31337 --name Mine --short-name ${name} --rpc-url ${OWN_RPC}`
    const machine = createMachine()
    expect((await machine.ok(add('mine'))).stderr).not.toContain('Elsewhere')
    expect(flat((await machine.ok(add('arc'))).stderr)).toContain('means Arc (5042)')
    expect((await machine.refuses(add('pol'))).error).toContain('belongs to Polygon')
  })
})

describe('only what the user set is fixed', () => {
  test('by an edit', async () => {
    const machine = createMachine()
    await machine.json('config chains edit bnb --name Binance')
    const stored = JSON.parse(machine.stored()['config.json']).chains[56]
    // As if the built-in RPCs had changed since.
    store(machine, [{ ...stored, rpcUrls: ['https://former.example'] }])
    expect((await chainsOf(machine))[56]).toEqual({ ...builtIn[56], name: 'Binance' })
    await machine.json(['config', 'chains', 'edit', 'bnb', '--rpc-url', released('56').rpcUrls[0], '--service-url', ''])
    const chain = (await chainsOf(machine))[56]
    expect([chain.name, chain.rpcUrls, chain.serviceUrl]).toEqual(['Binance', released('56').rpcUrls, undefined])
  })

  test("in the first release's edits", async () => {
    const machine = store(createMachine(), [
      { ...released('56'), name: 'Binance', serviceUrl: undefined },
      { ...released('1'), rpcUrls: ['https://eth.drpc.org'] },
    ])
    const chains = await chainsOf(machine)
    expect(chains[56]).toEqual({ ...builtIn[56], name: 'Binance', serviceUrl: undefined })
    expect(chains[1].rpcUrls).toEqual(['https://eth.drpc.org'])
  })

  const OFFICIAL = {
    1: { rpcUrls: ['https://eth.drpc.org'] },
    56: { rpcUrls: ['https://bsc.drpc.org'] },
    137: { rpcUrls: ['https://polygon-rpc.com'] },
    42220: { rpcUrls: ['https://rpc.ankr.com/celo'], explorer: 'https://explorer.celo.org/mainnet' },
    59144: { serviceUrl: undefined },
    11155111: { rpcUrls: ['https://rpc2.sepolia.org'] },
    42161: { name: 'Arbitrum', currency: 'AETH' },
    10: { currency: 'OETH', rpcUrls: [OWN_RPC] },
  }
  const official = firstRelease
    .filter(({ chainId }) => chainId !== '84532')
    .map((chain) => ({ ...chain, ...OFFICIAL[chain.chainId] }))
  const expected = { ...builtIn, 10: { ...builtIn[10], rpcUrl: OWN_RPC, rpcUrls: [OWN_RPC] } }

  function migrate(machine, chains) {
    const entries = chains.map(({ rpcUrls, serviceUrl, ...chain }) => {
      const transactionServiceUrl = serviceUrl && 'https://safe-transaction-some.safe.global'
      return [chain.chainId, { ...chain, rpcUrl: rpcUrls[0], transactionServiceUrl }]
    })
    machine.write('config.json', { chains: Object.fromEntries(entries) })
    return machine.json('migrate --from .')
  }

  test('by migrate', async () => {
    const machine = createMachine()
    expect(await migrate(machine, official)).toMatchObject({ added: { chains: 1 }, leftOut: [] })
    expect(await chainsOf(machine)).toEqual(expected)
    expect(await migrate(machine, [...official, own('31337', 'arc'), own('31338', 'eth')])).toMatchObject({
      added: { chains: 1 },
      conflicts: [],
      leftOut: [expect.stringContaining('taken')],
    })
    expect(await chainIdOf(machine, `arc:${alice.address}`)).toBe('31337')
  })

  test("in what the first release's migrate stored", async () => {
    const machine = store(createMachine(), official)
    // There, a service that the official CLI lacked looks like one that was cleared on purpose.
    expect(await chainsOf(machine)).toEqual({ ...expected, 59144: { ...builtIn[59144], serviceUrl: undefined } })
    expect(await migrate(machine, official)).toMatchObject({ added: { chains: 0 }, conflicts: [] })
  })
})

test('on Tempo the placeholder is no balance, no coin is sent, and a call still executes', async ({
  onTestFinished,
}) => {
  const chain = await startAnvil({ chainId: 4217 })
  const placeholder = '0x9612084f0316e0ebd5182f398e5195a51b5ca47667d4c9b26c9b26c9b26c9b2'
  const node = await proxyRpc(chain, {
    each: ({ method }) => (method === 'eth_getBalance' ? { result: placeholder } : undefined),
  })
  onTestFinished(() => [node, chain].forEach((server) => void server.stop()))
  const { address, read } = await chain.deploySafe({ owners: [alice] })
  const machine = await machineOf(undefined, alice)
  await machine.json(['config', 'chains', 'edit', 'tempo', '--rpc-url', node.url, '--service-url', ''])
  await machine.json(`account open tempo:${address} --name t`)
  expect((await machine.json('account info t')).balance).toBe('0')
  for (const line of ['account info t', 'account list', 'account balances t'])
    expect((await machine.ok(line)).stdout).toContain('no coin')
  expect((await machine.refuses(`tx send t --to ${bob.address} --amount 1`)).error).toContain('no coin')
  machine.write('pay.csv', `token_address,receiver,amount\n,${bob.address},1\n,${bob.address},2\n`)
  expect((await machine.refuses('tx batch pay.csv t')).error).toContain('no coin')
  const { safeTxHash } = await machine.json(`tx create t --to ${bob.address} --value 0`)
  await machine.json(`tx execute ${safeTxHash}`)
  expect(await read('nonce')).toBe(1n)
})
