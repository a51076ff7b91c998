import type { Address, Hex } from 'viem'
import type { Context } from '../../context.js'
import { badInput, hasCode, SafeError, unlessBadInput, unlessNetworkFails } from '../../errors.js'
import { parseAddress, parseHash, parseHex, parseUint } from '../../formats/values.js'
import { isObject } from '../../is-object.js'
import { connect } from '../../network/connect.js'
import { readInnerInputs, readInput, searchSetupLog } from '../../network/creation-tx.js'
import { getReceipt } from '../../network/eth.js'
import { describeBlocks } from '../../network/log-search.js'
import { addressPredictor } from '../../network/prediction.js'
import type { Rpc } from '../../network/rpc.js'
import { ServiceClient } from '../../network/service-client.js'
import { type Creation, type FactoryCall, factoryCallOf } from '../../safe/creation.js'
import { contractAt, isSingleton, knownContracts } from '../../safe/deployments.js'
import { factoryCallsIn, factoryCallsLogged, factoryIn, hasUnsaltedCall } from '../../safe/factory-calls.js'
import { signsChainId } from '../../safe/versions.js'
import { fromSavedCreation, listSafes, savedCreationOf } from '../../store/safes.js'
import type { Account } from '../resolve/accounts.js'
import { cannotRepeat, plainSetupOf, tooOld } from './repeatable.js'

// No source is trusted: what each gives is a guess, and only one that gives the Safe's address is used.

const SERVICE_SECONDS = 15

export interface FoundCreation {
  creation: Creation
  source: 'record' | 'service' | 'transaction'
  txHash?: Hex
}

/** The guess that gives the Safe's address at one of the known factories. Throws if that one cannot be repeated. */
async function prove(
  rpc: Rpc,
  { chain, address }: Account,
  guesses: readonly FactoryCall[],
): Promise<Creation | undefined> {
  if (guesses.length === 0) return undefined
  const factories = knownContracts(chain).filter(
    ({ role, version }) => role === 'proxyFactory' && signsChainId(version),
  )
  for (const { address: factory, version } of factories) {
    const predict = await addressPredictor(rpc, chain, { factory, version })
    const call = guesses.find((guess) => predict({ ...guess, factory, version }) === address)
    if (!call) continue
    if (call.saltChainId) throw cannotRepeat(`its salt includes the id of ${chain.name}, which binds it to that chain`)
    const { singleton, initializer, saltNonce } = call
    const setup = plainSetupOf(chain, { ...call, factory, version })
    const { owners, threshold, fallbackHandler } = setup
    return { version: setup.version, owners, threshold, saltNonce, factory, singleton, fallbackHandler, initializer }
  }
  return undefined
}

async function savedGuesses({ storage }: Context, address: Address): Promise<FactoryCall[]> {
  const safes = (await listSafes(storage)).filter((safe) => safe.address === address)
  return safes.flatMap((safe) => savedCreationOf(safe) ?? []).map((saved) => factoryCallOf(fromSavedCreation(saved)))
}

/** Any of the service's fields may be null. */
async function askService(
  context: Context,
  { chain, address }: Account,
): Promise<{ guesses: FactoryCall[]; txHash?: Hex }> {
  if (!chain.serviceUrl) return { guesses: [] }
  const record = await ServiceClient.within(context, chain, SERVICE_SECONDS, (service) =>
    service.get(`/v1/safes/${address}/creation/`),
  ).catch((error: unknown) => {
    if (!hasCode(error, 'network')) throw error
    context.ui.warn(`${error.message} Looking on the chain instead.`)
  })
  if (!isObject(record)) return { guesses: [] }
  const field = <T>(name: string, parse: (value: unknown, what: string) => T): T | undefined =>
    unlessBadInput(() => parse(record[name], name))
  const [initializer, saltNonce] = [field('setupData', parseHex), field('saltNonce', parseUint)]
  const txHash = field('transactionHash', parseHash)
  if (!initializer || saltNonce === undefined) return { guesses: [], txHash }
  const known = knownContracts(chain).filter(isSingleton)
  const singletons = [field('masterCopy', parseAddress) ?? [], known.map((each) => each.address)].flat()
  const guesses = singletons.flatMap((singleton) => [
    { singleton, initializer, saltNonce },
    { singleton, initializer, saltNonce, saltChainId: chain.chainId },
  ])
  return { guesses, txHash }
}

/** The creation in a transaction, or else a sentence on why none was found there. `setupBlock` is where it set the Safe up. */
async function readCreationTx(
  rpc: Rpc,
  safe: Account,
  txHash: Hex,
  setupBlock?: bigint,
): Promise<FoundCreation | string> {
  const { chain, address } = safe
  const [input, receipt] = await Promise.all([
    readInput(rpc, txHash, setupBlock),
    getReceipt(rpc, txHash).catch(unlessNetworkFails),
  ])
  if (!input) return `The RPC for ${chain.name} does not have the transaction ${txHash}.`
  const logs = receipt?.logs ?? []
  const callsIn = (data: Hex): FactoryCall[] => factoryCallsIn(data, chain.chainId)
  let creation = await prove(rpc, safe, [...callsIn(input), ...factoryCallsLogged(logs, chain.chainId)])
  // A contract may have put the call together itself.
  const inner = creation ? [] : await readInnerInputs(rpc, txHash)
  creation ??= await prove(rpc, safe, inner.flatMap(callsIn))
  if (creation) return { creation, source: 'transaction', txHash }

  if (!receipt)
    return `The RPC for ${chain.name} has no receipt of ${txHash}, whose input shows no creation of this Safe.`
  const factory = factoryIn(logs, address)
  if (!factory && setupBlock !== undefined)
    throw cannotRepeat(`it was deployed without a Safe factory, or set up afterwards, in ${txHash}`)
  if (!factory) return `No Safe factory created ${address} in the transaction ${txHash}.`
  const known = contractAt(chain, factory)
  if (known?.role !== 'proxyFactory') throw cannotRepeat(`its factory ${factory} is not one of Safe's`)
  if ([input, ...inner].some(hasUnsaltedCall))
    throw cannotRepeat("it was made by plain CREATE, so its address came from the factory's nonce and not from a salt")
  if (!signsChainId(known.version)) throw tooOld(known.version)
  return `A contract made the call to the factory in ${txHash}, and only an RPC with debug_traceTransaction can show it.`
}

/** How a Safe was created: from what is saved, the service, or its transaction, which is given or found by its log. */
export async function findCreation(context: Context, safe: Account, givenTx?: Hex): Promise<FoundCreation> {
  const { chain, address } = safe
  const rpc = await connect(context, chain)
  if (givenTx) {
    const found = await readCreationTx(rpc, safe, givenTx)
    if (typeof found !== 'string') return found
    throw badInput(found, `Check --creation-tx against the explorer of ${chain.name}, or leave it out.`)
  }

  const saved = await prove(rpc, safe, await savedGuesses(context, address))
  if (saved) return { creation: saved, source: 'record' }

  const { guesses, txHash } = await askService(context, safe)
  const served = await prove(rpc, safe, guesses)
  if (served) return { creation: served, source: 'service' }
  if (guesses.length > 0)
    context.ui.warn("The Transaction Service's record of the creation does not give this address, and was not used.")
  const named = txHash && (await readCreationTx(rpc, safe, txHash))
  if (typeof named === 'object') return named

  const { logs, unsearched, reason = '' } = await searchSetupLog(rpc, address)
  const [log] = logs
  const logged = log && (await readCreationTx(rpc, safe, log.txHash, log.blockNumber))
  if (typeof logged === 'object') return logged
  const noLog =
    unsearched.length > 0
      ? `Its log was not looked for in ${describeBlocks(unsearched)}. ${reason}`
      : 'The RPC has no log of its setup. A Safe made before 1.3.0 has none, and a node may drop old logs.'
  throw new SafeError(
    unsearched.length > 0 && !log ? 'network' : 'failure',
    `How this Safe was created on ${chain.name} was not found. ${logged ?? noLog}`,
    log
      ? 'Use an RPC that keeps and traces old transactions.'
      : 'Give --creation-tx with the hash that an explorer shows for its creation, or use another RPC.',
  )
}
