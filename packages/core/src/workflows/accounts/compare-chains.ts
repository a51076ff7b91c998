import type { Address } from 'viem'
import type { Context } from '../../context.js'
import { SafeError } from '../../errors.js'
import { connect, connectWitnessed } from '../../network/connect.js'
import { getCode } from '../../network/eth.js'
import { readSafe, type SafeState } from '../../network/safe-state.js'
import { type Control, checkCopy, isSameControl, needs, type Original } from '../../review/checks/copy.js'
import { gravestFirst } from '../../review/findings.js'
import { labelled, readLabels } from '../../store/address-book.js'
import { type Chain, chainOrStandIn, listChains } from '../../store/chains.js'
import { listSafes } from '../../store/safes.js'
import { isSandbox } from '../../store/sandbox.js'
import type { Field } from '../../view/layout.js'
import type { Account } from '../resolve/accounts.js'
import { confirmReads } from '../resolve/confirm-reads.js'
import type { Comparison } from '../sign/gate.js'
import { compareOwnerContracts } from './owner-contracts.js'
import { hasOtherWayIn } from './safe-code.js'

async function readOriginal(
  context: Context,
  chain: Chain,
  copy: Account,
  control: Control | SafeState,
): Promise<Original | undefined> {
  const [rpc, unwitnessed, here] = await Promise.all([
    connectWitnessed(context, chain),
    connect(context, chain),
    connect(context, copy.chain),
  ])
  const safe = await readSafe(rpc, chain, copy.address)
  if (!safe) return undefined
  const sides = { original: { chain, rpc, unwitnessed }, copy: { chain: copy.chain, rpc: here } }
  return {
    chainName: chain.name,
    owners: safe.owners,
    threshold: safe.threshold,
    isExtended: safe.modules.length > 0 || safe.guard !== undefined,
    contracts: await compareOwnerContracts(sides, control, safe, [copy.address]),
    copyHasOtherWayIn:
      'modules' in control && hasOtherWayIn(copy.chain, await getCode(here, copy.address), control, safe),
  }
}

/** Holds who would run a Safe against who runs it today on the chain that it is copied from, and on any other saved. */
export async function compareWithOtherChains(
  context: Context,
  copy: Account,
  control: Control | SafeState,
): Promise<Comparison> {
  const { storage, ui } = context
  const [chains, safes, labels] = await Promise.all([
    listChains(storage),
    listSafes(storage),
    readLabels(storage, copy.chain),
  ])
  const twins = safes.filter((safe) => safe.address === copy.address && !isSandbox(safe))
  const sources = [copy.saved, ...twins].flatMap((safe) => safe?.copyOf ?? [])
  const others = new Set([...sources, ...twins].map(({ chainId }) => chainId))
  others.delete(copy.chain.chainId)
  if (others.size === 0) return { rows: [], findings: [] }

  async function today(chainId: string): Promise<Original[]> {
    const chain = chainOrStandIn(chains, chainId)
    const lastSeen = sources.find((source) => source.chainId === chainId)?.control
    const original = await readOriginal(context, chain, copy, control).catch((error: unknown) => {
      if (!(error instanceof SafeError) || error.code === 'cancelled') throw error
      const outcome = lastSeen ? 'are taken to be as `account add-chain` saw them' : 'were not compared'
      ui.warn(`${error.message} The owners on ${chain.name} ${outcome}.`)
    })
    if (original) return [original]
    return lastSeen ? [{ ...lastSeen, chainName: chain.name }] : []
  }
  const originals = (await ui.progress('Reading it on other chains', () => Promise.all([...others].map(today)))).flat()
  await confirmReads(context)

  const named = (owner: Address): string => labelled(labels, owner)
  const rowOf = (original: Original): Field => {
    if (isSameControl(original, control)) return ['Today', `the same owners and threshold on ${original.chainName}`]
    return ['Today', `${needs(original)} on ${original.chainName}:`, ...original.owners.map(named)]
  }
  return {
    rows: originals.map(rowOf),
    findings: gravestFirst(originals.flatMap((original) => checkCopy(control, original, named))),
  }
}
