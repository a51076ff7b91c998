import type { Hex } from 'viem'
import type { CommandResult, Input } from '../../command-line/declare.js'
import type { Context } from '../../context.js'
import { SafeError } from '../../errors.js'
import { connect } from '../../network/connect.js'
import { call, getCode, newestBlockFrom } from '../../network/eth.js'
import { estimateGas, wouldRevert } from '../../network/gas-limit.js'
import { readSafe } from '../../network/safe-state.js'
import { type Creation, encodeCreation } from '../../safe/creation.js'
import { addressInWord } from '../../safe/slots.js'
import { labelled, readLabels } from '../../store/address-book.js'
import { explorerLink, prefixed } from '../../store/chains.js'
import { pendingSendKey } from '../../store/pending-sends.js'
import { markDeployed } from '../../store/safes.js'
import { done, fields, nextStep } from '../../view/layout.js'
import { resume, type Sending, send } from '../../workflows/execute/send.js'
import { type Account, accountFields, accountWord, resolveAccount } from '../../workflows/resolve/accounts.js'
import { chooseWallet } from '../../workflows/resolve/wallets.js'
import type { deploy } from './index.js'

/** `txHash` is absent where only the Safe's code shows that it is deployed. */
interface Deployment {
  txHash?: Hex
  /** False if someone else was quicker. */
  isOurs: boolean
}

async function sendCreation(
  context: Context,
  sending: Sending<Deployment>,
  { chain, address }: Account,
  creation: Creation,
  skipConfirmation?: boolean,
): Promise<Deployment> {
  const wallet = await chooseWallet(context, chain, creation.owners)
  const request = { from: wallet.address, to: creation.factory, data: encodeCreation(creation) }
  const labels = await readLabels(context.storage, chain)
  context.ui.show(
    fields([
      ['Deploys', `Safe ${creation.version} at ${prefixed(chain, address)}`],
      ['Owners', ...creation.owners.map((owner) => labelled(labels, owner))],
      ['Needs', `${creation.threshold} of ${creation.owners.length}`],
    ]),
  )
  async function dryRun(): Promise<bigint> {
    const [result, gas] = await Promise.all([call(sending.rpc, request), estimateGas(sending.rpc, request)])
    if (!result.ok) throw wouldRevert(result.reason)
    if (addressInWord(result.data) !== address) throw wouldRevert(`the factory would not put the Safe at ${address}`)
    return gas
  }
  return send(context, sending, {
    wallet,
    ...request,
    dryRun,
    question: skipConfirmation ? undefined : 'Deploy this Safe?',
  })
}

export async function deployAccount(
  context: Context,
  account: Account,
  input: Partial<Input<typeof deploy>>,
): Promise<CommandResult> {
  const { chain, address, saved } = account
  const rpc = await connect(context, chain)
  const sending: Sending<Deployment> = {
    chain,
    rpc,
    key: pendingSendKey(chain.chainId, 'deploy', address),
    safe: address,
    safeNonceAfter: 0n,
    speedUp: input.speedUp,
    async conclude({ receipt, block }) {
      if (receipt?.ok) return { txHash: receipt.txHash, isOurs: true }
      const code = await getCode(rpc, address, await newestBlockFrom(rpc, block.number))
      return code === '0x' ? undefined : { isOurs: !receipt }
    },
  }
  let deployment = await resume(context, sending)
  const existing = await context.ui.progress(`Reading ${chain.name}`, () => readSafe(rpc, chain, address))
  const version = existing?.version ?? saved?.creation?.version
  if (!existing && !deployment && saved?.creation) {
    deployment = await sendCreation(
      context,
      sending,
      account,
      { ...saved.creation, saltNonce: BigInt(saved.creation.saltNonce) },
      input.skipConfirmation,
    )
  }
  if (!version) {
    throw new SafeError(
      'safe-not-found',
      `No Safe is waiting to be deployed at ${prefixed(chain, address)}.`,
      'Make one with `safe account create`.',
    )
  }
  if (saved) await markDeployed(context.storage, saved, version, existing?.singleton ?? saved.creation?.singleton)

  const message = deployment?.isOurs ? 'Safe deployed successfully' : 'Safe is already deployed'
  const explorerUrl = explorerLink(chain, 'address', address)
  return {
    message,
    data: { ...accountFields(account), deployed: true, txHash: deployment?.txHash, explorerUrl },
    view: [
      done(message),
      ...fields([
        ['Address', prefixed(chain, address)],
        ['Explorer', explorerUrl],
      ]),
      nextStep(`account info ${accountWord(account)}`),
    ],
  }
}

export const run = async (context: Context, input: Input<typeof deploy>): Promise<CommandResult> =>
  deployAccount(context, await resolveAccount(context, input.account), input)
