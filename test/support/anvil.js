import { spawn } from 'node:child_process'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import {
  createPublicClient,
  encodeDeployData,
  encodeFunctionData,
  getAddress,
  http,
  numberToHex,
  parseAbi,
  toHex,
  zeroAddress,
} from 'viem'
import { mnemonicToAccount } from 'viem/accounts'
import { officialContracts } from '../../packages/core/scripts/official-contracts.js'
import genesis from '../../packages/core/src/generated/genesis.json' with { type: 'json' }
import { legacyArtifact } from '../../scripts/legacy-contracts.js'

export const MNEMONIC = 'test test test test test test test test test test test junk'

/** anvil's funded accounts. Their keys are public. */
export const [alice, bob, carol, dave, erin] = ['alice', 'bob', 'carol', 'dave', 'erin'].map((name, addressIndex) => {
  const account = mnemonicToAccount(MNEMONIC, { addressIndex })
  return { name, account, address: account.address, key: toHex(account.getHdKey().privateKey) }
})

export const official = (version, role) =>
  officialContracts.find((contract) => contract.version === version && contract.role === role)
export const addressOf = (version, role) => official(version, role).deployments.canonical.address

// The package's own launcher exits with 0 whatever anvil does.
const platformPackage = `@foundry-rs/anvil-${process.platform}-${process.arch === 'x64' ? 'amd64' : process.arch}`
const binary = join(dirname(createRequire(import.meta.url).resolve(`${platformPackage}/package.json`)), 'bin', 'anvil')

const LEGACY = [
  ['1.0.0', 'singleton', 'GnosisSafe'],
  ['1.1.1', 'singleton', 'GnosisSafe'],
  ['1.1.1', 'proxyFactory', 'ProxyFactory'],
  ['1.1.1', 'multiSend', 'MultiSend'],
  ['1.1.1', 'fallbackHandler', 'DefaultCallbackHandler'],
]

const factoryAbi = parseAbi(['function createProxyWithNonce(address, bytes, uint256) returns (address)'])

async function spawnAnvil(args) {
  const child = spawn(binary, ['--host', '127.0.0.1', '--port', '0', ...args], {
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  process.once('exit', () => child.kill())
  const url = await new Promise((resolve, reject) => {
    let output = ''
    child.once('error', reject).once('exit', (code) => reject(new Error(`anvil exited with ${code}`)))
    child.stdout.on('data', function watch(chunk) {
      output += chunk
      const address = /Listening on (\S+)\s/.exec(output)?.[1]
      if (!address) return
      child.stdout.off('data', watch).resume()
      resolve(`http://${address}`)
    })
  })
  return { url, stop: () => child.kill() }
}

export const startFork = ({ url }) => spawnAnvil(['--fork-url', url, '--auto-impersonate', '--no-storage-caching'])

/** A chain on a free loopback port, with Safe's real contracts at their official addresses. */
export async function startAnvil({ chainId = 31337, args = [] } = {}) {
  // Read first, so that a missing artifact leaves no anvil behind.
  const legacyCode = LEGACY.map(([version, role, name]) => [
    addressOf(version, role),
    legacyArtifact(version, name).deployedBytecode,
  ])
  const { url, stop } = await spawnAnvil(['--chain-id', String(chainId), ...args])
  const client = createPublicClient({
    transport: http(url, { retryCount: 0, timeout: 60_000 }),
    pollingInterval: 20,
    cacheTime: 0,
  })
  const request = (method, ...params) => client.request({ method, params })
  for (const [address, { code, storage }] of Object.entries(genesis.contracts)) {
    await request('anvil_setCode', address, code)
    for (const [slot, value] of Object.entries(storage)) await request('anvil_setStorageAt', address, slot, value)
  }
  for (const [address, code] of legacyCode) await request('anvil_setCode', address, code)
  await request('anvil_autoImpersonateAccount', true)

  /** Sends from any address, a Safe included, with no key. */
  async function send({ from = erin.address, to, data, value = 0n, gas, ...call }) {
    const transaction = {
      from,
      to,
      data: call.abi ? encodeFunctionData(call) : data,
      value: numberToHex(value),
      gas: gas && numberToHex(gas),
    }
    const receipt = await client.waitForTransactionReceipt({ hash: await request('eth_sendTransaction', transaction) })
    if (receipt.status !== 'success') throw new Error('A set-up transaction reverted')
    return receipt
  }

  let salt = 1000n
  return {
    url,
    chainId,
    client,
    request,
    send,
    stop,
    balance: (address) => client.getBalance({ address }),
    fund: (address, wei = 10n ** 20n) => request('anvil_setBalance', address, numberToHex(wei)),
    deploy: async ({ abi, bytecode }, ...args) =>
      getAddress((await send({ data: encodeDeployData({ abi, bytecode, args }) })).contractAddress),

    /** A funded Safe, made without the product. */
    async deploySafe({
      version = '1.4.1',
      owners = [alice, bob],
      threshold = owners.length,
      singleton = addressOf(version, 'singleton'),
    } = {}) {
      const { abi } = official(version, 'singleton')
      const handler = version === '1.0.0' ? [] : [addressOf(version, 'fallbackHandler')]
      const setup = [
        owners.map((owner) => owner.address),
        threshold,
        zeroAddress,
        '0x',
        ...handler,
        zeroAddress,
        0,
        zeroAddress,
      ]
      const to = addressOf(version === '1.0.0' ? '1.1.1' : version, 'proxyFactory')
      const creation = {
        abi: factoryAbi,
        functionName: 'createProxyWithNonce',
        args: [singleton, encodeFunctionData({ abi, functionName: 'setup', args: setup }), salt++],
      }
      const address = await client.readContract({ address: to, ...creation })
      await send({ to, ...creation })
      await this.fund(address)
      return {
        address,
        abi,
        version,
        id: `local:${address}`,
        read: (functionName, ...args) => client.readContract({ address, abi, functionName, args }),
        /** Changes a setting as if the owners had. */
        change: (functionName, ...args) => send({ from: address, to: address, abi, functionName, args }),
      }
    },
  }
}
