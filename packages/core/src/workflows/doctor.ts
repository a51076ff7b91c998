import type { Context } from '../context.js'
import { SafeError } from '../errors.js'
import { connect, isOffline } from '../network/connect.js'
import { getBlock } from '../network/eth.js'
import { maskUrl } from '../network/http.js'
import { ServiceClient } from '../network/service-client.js'
import { hearWitness } from '../network/witness/ask.js'
import { withLedger } from '../signers/ledger/app.js'
import { blindSigningOff } from '../signers/ledger/statuses.js'
import { readChainId } from '../signers/provider/chain.js'
import { jsonRpcProvider } from '../signers/provider/json-rpc.js'
import { withTrezor } from '../signers/trezor/device.js'
import { builtInChain } from '../store/built-in-chains.js'
import { type Chain, chainsIn } from '../store/chains.js'
import { checkCaches, readEverything } from '../store/everything.js'
import { readSettings } from '../store/settings.js'
import { type ConnectedWallet, deviceOf, isConnected, type Wallet } from '../store/wallets.js'
import { plural } from '../view/layout.js'
import { reachedBy } from './wallets/reached-by.js'

interface Check {
  name: string
  /** `note` is for what is not needed, or was not looked at. */
  status: 'ok' | 'failed' | 'note'
  detail: string
  error?: SafeError
}

async function check(name: string, probe: () => Promise<string>, isNeeded = true): Promise<Check> {
  try {
    return { name, status: 'ok', detail: await probe() }
  } catch (error) {
    if (!(error instanceof SafeError) || error.code === 'cancelled') throw error
    return { name, status: isNeeded ? 'failed' : 'note', detail: error.message, error }
  }
}

async function checkEndpoints(context: Context, chain: Chain): Promise<Check[]> {
  const checkRpc = async (url: string): Promise<string> => {
    const rpc = await connect({ ...context, connections: new Map() }, { ...chain, rpcUrls: [url] })
    return `${maskUrl(url)} is at block ${(await getBlock(rpc)).number}`
  }
  const checkWitness = async (url: string): Promise<string> =>
    `${maskUrl(url)} is at block ${(await hearWitness(context, chain, url, [])).head.number}`
  const checkService = async (): Promise<string> => {
    await (await ServiceClient.open(context, chain)).assertServesChain()
    return 'it serves this chain'
  }
  const [rpcs, witnesses, service] = await Promise.all([
    Promise.all(chain.rpcUrls.map((url) => check(`${chain.name} RPC`, () => checkRpc(url)))),
    Promise.all((chain.witnessUrls ?? []).map((url) => check(`${chain.name} witness`, () => checkWitness(url)))),
    chain.serviceUrl ? check(`${chain.name} service`, checkService) : undefined,
  ])
  // A public RPC that is down is nothing for the user to mend, while another stands in for it.
  const isBuiltIn = chain.rpcUrls.join() === builtInChain(chain.chainId)?.rpcUrls.join()
  const isCovered = isBuiltIn && rpcs.some(({ status }) => status === 'ok')
  const noted = (rpc: Check): Check => (isCovered && rpc.status === 'failed' ? { ...rpc, status: 'note' } : rpc)
  return [...rpcs.map(noted), ...witnesses, ...(service ? [service] : [])]
}

const DEVICE_PROBES: Record<string, (context: Context) => Promise<string>> = {
  Ledger: (context) =>
    withLedger(context, async ({ version, allowsBlindSigning }) => {
      if (!allowsBlindSigning) throw blindSigningOff()
      return `Ethereum app ${version}, with blind signing on`
    }),
  Trezor: (context) => withTrezor(context, async ({ features }) => `${features.name}, firmware ${features.firmware}`),
}

async function checkDevices(context: Context, wallets: readonly Wallet[]): Promise<Check[]> {
  const checks: Check[] = []
  for (const [name, probe] of Object.entries(DEVICE_PROBES)) {
    const isNeeded = wallets.some((wallet) => deviceOf(wallet) === name)
    // Only the installed program can look for a device without putting a chooser in the user's way.
    if (isNeeded || context.host)
      checks.push(await check(isNeeded ? name : `${name} (no wallet needs one)`, () => probe(context), isNeeded))
    else checks.push({ name, status: 'note', detail: `no wallet is on a ${name}, so none was looked for` })
  }
  return checks
}

/** Asks nothing that would put a window in the user's way. A signer that is not running now is no fault. */
async function checkConnected(context: Context, wallet: ConnectedWallet): Promise<Check> {
  const name = `Wallet ${wallet.name}`
  if (wallet.type === 'extension' || context.session.remote || (await isOffline(context)))
    return { name, status: 'note', detail: `${reachedBy(wallet)} was not asked` }
  const probe = async (): Promise<string> => {
    const provider = await jsonRpcProvider(context, wallet.url, Number((await readSettings(context)).timeout))
    const chainId = await readChainId(context, provider)
    return `${reachedBy(wallet)} answers${chainId ? `, on chain ${chainId}` : ''}`
  }
  return check(name, probe, false)
}

export async function runChecks(context: Context): Promise<Check[]> {
  const { storage, ui } = context
  let stored: Awaited<ReturnType<typeof readEverything>> | undefined
  const checks = [
    await check('Stored data', async () => {
      stored = await readEverything(storage)
      await checkCaches(storage)
      await storage.update('doctor', () => ({}))
      await storage.update('doctor', () => undefined)
      return `${plural(stored.wallets.wallets.length, 'wallet')}, ${plural(stored.safes.length, 'Safe')} and ${plural(stored.transactions.length, 'transaction')} are whole`
    }),
  ]
  if (!stored || (await isOffline(context)))
    checks.push({ name: 'Endpoints', status: 'note', detail: stored ? 'not checked offline' : 'not checked' })
  else {
    const inUse = new Set([
      ...Object.keys(stored.config.chains),
      ...[...stored.safes, ...stored.transactions].map(({ chainId }) => chainId),
    ])
    const chains = chainsIn(stored.config).filter(({ chainId }) => inUse.has(chainId))
    const results = await ui.progress('Checking endpoints', () =>
      Promise.all(chains.map((chain) => checkEndpoints(context, chain))),
    )
    checks.push(...results.flat())
  }
  for (const wallet of stored?.wallets.wallets.filter(isConnected) ?? [])
    checks.push(await checkConnected(context, wallet))
  return [...checks, ...(await checkDevices(context, stored?.wallets.wallets ?? []))]
}
