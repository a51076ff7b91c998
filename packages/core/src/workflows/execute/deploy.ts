import type { Address, Hex } from 'viem'
import type { Context } from '../../context.js'
import { safeNotFound } from '../../errors.js'
import { connect, connectWitnessed } from '../../network/connect.js'
import { call, getCode, newestBlockFrom } from '../../network/eth.js'
import type { ContractCall } from '../../network/fees.js'
import { estimateGas, wouldRevert } from '../../network/gas-limit.js'
import type { Rpc } from '../../network/rpc.js'
import { readSafe } from '../../network/safe-state.js'
import { findingLines } from '../../review/view/findings.js'
import { type Creation, setupOf, singletonOn } from '../../safe/creation.js'
import { addressInWord } from '../../safe/slots.js'
import { assertMaySend } from '../../signers/reachable.js'
import { prefixed } from '../../store/chains.js'
import { pendingSendKey } from '../../store/pending-sends.js'
import { fromSavedCreation, listSafes, markDeployed } from '../../store/safes.js'
import { shellWord } from '../../view/layout.js'
import { compareWithOtherChains } from '../accounts/compare-chains.js'
import { assertRepeatable } from '../accounts/repeatable.js'
import type { Account } from '../resolve/accounts.js'
import { confirmReads } from '../resolve/confirm-reads.js'
import { chooseWallet } from '../resolve/wallets.js'
import { showDeployment } from '../sign/gate.js'
import { type ResumableSend, resume, send } from './send.js'

interface DeployOptions {
  speedUp?: boolean
  skipConfirmation?: boolean
  acceptRisk?: readonly string[]
}

/** `txHash` is absent where only the Safe's code shows that it is deployed. */
interface Deployment {
  txHash?: Hex
  /** False if someone else was quicker. */
  isOurs: boolean
}

async function creationOf({ storage }: Context, { chain, address, saved }: Account): Promise<Creation> {
  if (saved?.creation) {
    const creation = fromSavedCreation(saved.creation)
    // What is shown is read from what is sent.
    const { owners, threshold, fallbackHandler } = setupOf(creation) ?? creation
    return { ...creation, owners, threshold, fallbackHandler }
  }
  const elsewhere = (await listSafes(storage)).find(
    (safe) => safe.address === address && safe.chainId !== chain.chainId,
  )
  const original = elsewhere ? shellWord(elsewhere.name) : `<that chain>:${address}`
  throw safeNotFound(
    `No Safe is waiting to be deployed at ${prefixed(chain, address)}.`,
    `If it is a Safe on another chain, run \`safe account add-chain ${original} --chain-id ${chain.shortName || chain.chainId}\`. Make a new one with \`safe account create\`.`,
  )
}

async function dryRun(rpc: Rpc, request: ContractCall & { from: Address }, address: Address): Promise<bigint> {
  const [result, gas] = await Promise.all([call(rpc, request), estimateGas(rpc, request)])
  if (!result.ok) throw wouldRevert(result.reason)
  if (addressInWord(result.data) !== address) throw wouldRevert(`the factory would not put the Safe at ${address}`)
  return gas
}

/** `undefined` if the Safe was there already. */
export async function deploySafe(
  context: Context,
  account: Account,
  { speedUp, skipConfirmation, acceptRisk }: DeployOptions,
): Promise<Deployment | undefined> {
  const { chain, address, saved } = account
  const rpc = await connect(context, chain)
  const sending: ResumableSend<Deployment> = {
    ...{ chain, rpc, safe: address, safeNonceAfter: 0n, speedUp },
    key: pendingSendKey(chain.chainId, 'deploy', address),
    replacement: async () => ({ call: await showDeployment(context, account, await creationOf(context, account)) }),
    async conclude({ receipt, block }) {
      if (receipt?.ok) return { txHash: receipt.txHash, isOurs: true }
      const code = await getCode(rpc, address, await newestBlockFrom(rpc, block.number))
      return code === '0x' ? undefined : { isOurs: !receipt }
    },
  }
  let deployment = await resume(context, sending)
  const witnessed = await connectWitnessed(context, chain)
  const existing = await context.ui.progress(`Reading ${chain.name}`, () => readSafe(witnessed, chain, address))
  // What is saved may be the only way to deploy at this address, so it is not dropped on a disputed word.
  if (existing && !deployment && !(await confirmReads(context))) return undefined
  if (!existing && !deployment) {
    const creation = await creationOf(context, account)
    if (creation.initializer) await assertRepeatable(rpc, account, creation)
    // Owners may have been removed elsewhere since this was saved, and whoever saved it may not be who deploys it.
    const comparison = await compareWithOtherChains(context, account, creation)
    const wallet = await chooseWallet(context, chain, creation.owners)
    await assertMaySend(context, wallet)
    const reviewed = await showDeployment(context, account, creation, comparison, acceptRisk)
    deployment = await send(context, sending, {
      wallet,
      call: reviewed,
      dryRun: () => dryRun(rpc, { ...reviewed.value, from: wallet.address }, address),
      question: skipConfirmation ? undefined : 'Deploy this Safe?',
    })
  }
  if (existing && !deployment && saved?.creation) {
    // Anyone can deploy it, and a former owner has most reason to.
    context.ui.alert(findingLines((await compareWithOtherChains(context, account, existing)).findings))
  }
  const made = existing ?? (await creationOf(context, account))
  const singleton = 'factory' in made ? singletonOn(chain.chainId, made) : made.singleton
  if (saved) await markDeployed(context.storage, saved, made.version, singleton)
  return deployment
}
