import type { Address } from 'viem'
import type { Context } from '../../context.js'
import { SafeError } from '../../errors.js'
import { connect, connectWitnessed } from '../../network/connect.js'
import { getCode } from '../../network/eth.js'
import { readSafe } from '../../network/safe-state.js'
import { type Control, checkCopy, needs, type Original } from '../../review/checks/copy.js'
import { gravestFirst } from '../../review/findings.js'
import { labelled, readLabels } from '../../store/address-book.js'
import { type Chain, chainOrStandIn, listChains } from '../../store/chains.js'
import { listSafes } from '../../store/safes.js'
import { isSandbox } from '../../store/sandbox.js'
import type { Field } from '../../view/layout.js'
import type { Account } from '../resolve/accounts.js'
import { confirmReads } from '../resolve/confirm-reads.js'
import type { Comparison } from '../sign/gate.js'

/** An EIP-7702 account has code, and still has its key on every chain. */
const isContract = (code: string): boolean => code !== '0x' && !code.startsWith('0xef0100')

async function readOriginal(
  context: Context,
  chain: Chain,
  copy: Account,
  owners: readonly Address[],
): Promise<Original | undefined> {
  const [there, here] = await Promise.all([connectWitnessed(context, chain), connect(context, copy.chain)])
  const isAbsent = async (owner: Address): Promise<boolean> =>
    isContract(await getCode(there, owner)) && (await getCode(here, owner)) === '0x'
  const [safe, absent] = await Promise.all([readSafe(there, chain, copy.address), Promise.all(owners.map(isAbsent))])
  if (!safe) return undefined
  return {
    chainName: chain.name,
    owners: safe.owners,
    threshold: safe.threshold,
    isExtended: safe.modules.length > 0 || safe.guard !== undefined,
    absentOwners: owners.filter((_, index) => absent[index]),
  }
}

/** Holds who would run a Safe against who runs it today on the chain that it is copied from, and on any other saved. */
export async function compareWithOtherChains(context: Context, copy: Account, control: Control): Promise<Comparison> {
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
    const original = await readOriginal(context, chain, copy, control.owners).catch((error: unknown) => {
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
    const isSame =
      needs(original) === needs(control) && original.owners.every((owner) => control.owners.includes(owner))
    if (isSame) return ['Today', `the same owners and threshold on ${original.chainName}`]
    return ['Today', `${needs(original)} on ${original.chainName}:`, ...original.owners.map(named)]
  }
  return {
    rows: originals.map(rowOf),
    findings: gravestFirst(originals.flatMap((original) => checkCopy(control, original, named))),
  }
}
