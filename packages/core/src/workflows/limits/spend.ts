import { type Address, type Hex, maxUint16, zeroAddress } from 'viem'
import type { Context } from '../../context.js'
import { badInput, revertedError, SafeError, walletError } from '../../errors.js'
import { connect } from '../../network/connect.js'
import { call, newestBlockFrom } from '../../network/eth.js'
import { estimateGas, wouldRevert } from '../../network/gas-limit.js'
import { findSpend, type PaidSpend } from '../../network/spend-outcome.js'
import { leftOf, readDelegates, readLimit, type SpendingLimit } from '../../network/spending-limits.js'
import { readHolding } from '../../network/tokens.js'
import { assetOf } from '../../protocols/allowance-module.js'
import { reviewSpend } from '../../review/spend-review.js'
import { findingsVerdict } from '../../review/view/verdict.js'
import type { AllowanceModule, Spend } from '../../safe/allowance.js'
import { word } from '../../safe/slots.js'
import { transferCall } from '../../safe/transfers.js'
import { assertMaySend } from '../../signers/reachable.js'
import { changeList, listKey } from '../../store/address-lists.js'
import { type PendingSend, pendingSends } from '../../store/pending-sends.js'
import type { Wallet } from '../../store/wallets.js'
import { type CallToSend, type ResumableSend, resume, send } from '../execute/send.js'
import type { LiveAccount } from '../propose/propose.js'
import { chooseWallet } from '../resolve/wallets.js'
import { type GateOptions, passSpendGate } from '../sign/gate.js'
import { deployedModules, namedModules, wordingOfLimits } from './modules.js'
import { PaymentRecord } from './payment-records.js'
import type { Terms } from './terms.js'

type SpendOptions = GateOptions & { module?: string; reference?: string; speedUp: boolean }

interface Source extends AllowanceModule {
  limit: SpendingLimit
  /** At which the limit was read. */
  block: Hex
}

/** The wallet's limit that can pay it. */
async function chooseLimit(
  context: Context,
  account: LiveAccount,
  { name, address: delegate }: Wallet,
  { token, amount }: Terms,
  named: string | undefined,
): Promise<Source> {
  const { rpc, safe } = account.live
  const [deployed, block] = await Promise.all([deployedModules(account), newestBlockFrom(rpc, safe.block.number)])
  const enabled = namedModules(deployed, named).filter(({ address }) => safe.modules.includes(address))
  async function sourceAt(module: AllowanceModule): Promise<Source[]> {
    const source = { safe: account.address, module: module.address, block }
    const [delegates, limit] = await Promise.all([readDelegates(rpc, source), readLimit(rpc, source, delegate, token)])
    return delegates.includes(delegate) && limit.amount > 0n ? [{ ...module, limit, block }] : []
  }
  const sources = (await Promise.all(enabled.map(sourceAt))).flat()
  if (sources.length === 0)
    throw walletError(
      `${name} (${delegate}) has no spending limit in force for ${token === zeroAddress ? account.chain.currency : token}.`,
      'See `safe limit list`, and choose with --wallet and --token.',
    )
  const source = sources.find(({ limit }) => leftOf(limit) >= amount)
  if (!source) {
    const words = await wordingOfLimits(context, account, [{ token }])
    const left = sources.map(({ limit }) => words.amount(assetOf(token), leftOf(limit))).join(' and ')
    throw badInput(`Only ${left} is left of the limit of ${name}.`, '`safe limit list` says when it is renewed.')
  }
  if (source.version === '1.0.0' && source.limit.nonce === maxUint16)
    throw badInput(
      'This limit has made all the payments that the module can count.',
      'Give the limit to another address.',
    )
  return source
}

/** The module does not say why a transfer fails, and before 1.0.0 takes a token's `false` for success. */
async function assertSafeCanPay(
  { address: safe, live: { rpc } }: LiveAccount,
  { to, token, amount }: Terms,
): Promise<void> {
  const asset = assetOf(token)
  const [held, transfer] = await Promise.all([
    readHolding(rpc, asset, safe),
    call(rpc, { ...transferCall(asset, safe, to, amount), from: safe }),
  ])
  if (held !== undefined && held < amount) throw wouldRevert('the Safe holds less than it would send')
  if (!transfer.ok) throw wouldRevert(transfer.reason)
  if (token !== zeroAddress && transfer.data === word(0)) throw wouldRevert('the token refuses the transfer')
}

function alreadyPaid({ txHash, at }: { txHash: Hex; at: string }, earlier: PendingSend): SafeError {
  const through = 'viaGivenRpc' in earlier ? ', through --rpc-url' : ''
  return new SafeError(
    'failure',
    `This payment was already made on ${at.slice(0, 10)}${through}, in ${txHash}. Nothing more was sent.`,
    'To pay the same again, give it a new --reference.',
  )
}

const incompleteRecord = (): SafeError =>
  new SafeError(
    'storage',
    'The record of an earlier attempt at this payment is incomplete.',
    'Look in a block explorer. Only if it was not paid, give it a new --reference.',
  )

function assertMoved(paid: PaidSpend): void {
  if (paid.isReportedByToken !== false) return
  throw revertedError(
    `${paid.txHash} was mined and used the limit, but the token reported no transfer.`,
    "Check the recipient's balance before paying again with a new --reference.",
  )
}

async function payOrResume(
  context: Context,
  account: LiveAccount,
  terms: Terms,
  record: PaymentRecord,
  options: SpendOptions,
): Promise<PaidSpend> {
  const { chain, address: safe, live } = account
  const { key } = record
  const earlier = await pendingSends.read(context.storage, key)
  if (earlier?.paid) throw alreadyPaid(earlier.paid, earlier)
  // A record that cannot be read must stop this before it pays, and not after.
  await record.paidForOthers()

  const rpc = await connect(context, chain)
  const spendBy = (delegate: Address, module: Address): Spend => ({ ...terms, safe, delegate, module })
  async function reviewed(spend: Spend, limit: SpendingLimit): Promise<CallToSend> {
    const review = await reviewSpend(context, account, spend, limit)
    return { call: await passSpendGate(context, review, options), verdict: [findingsVerdict(review.findings)] }
  }
  async function reviewEarlier(): Promise<CallToSend> {
    if (!earlier?.baseline) throw incompleteRecord()
    const spend = spendBy(earlier.sender, earlier.baseline.module)
    return reviewed(spend, await readLimit(live.rpc, spend, spend.delegate, spend.token))
  }
  const sending: ResumableSend<PaidSpend> = {
    ...{ chain, rpc, key, safe, safeNonceAfter: live.safe.nonce, speedUp: options.speedUp },
    paysEachTime: { txHashOf: ({ txHash }) => txHash },
    recheck: options.speedUp ? undefined : reviewEarlier,
    replacement: reviewEarlier,
    async conclude(ending, { sender, nonce, baseline }) {
      // With a nonce, the receipt is known to be of this very call.
      if (nonce !== undefined && ending.receipt?.ok === false) return undefined
      if (!baseline) throw incompleteRecord()
      const paid = await findSpend(rpc, spendBy(sender, baseline.module), baseline, ending)
      if (paid) await record.assertOwns(paid.txHash)
      return paid
    },
  }
  // Without a record there is nothing to resume. One that has appeared since stops the new attempt from being stored.
  const resumed = earlier && (await resume(context, sending))
  if (resumed) return resumed

  const wallet = await chooseWallet(context, chain)
  const { address: module, limit, block } = await chooseLimit(context, account, wallet, terms, options.module)
  await assertMaySend(context, wallet)
  await assertSafeCanPay(account, terms)
  const toSend = await reviewed(spendBy(wallet.address, module), limit)
  const baseline = { module, nonce: `${limit.nonce}`, block: `${BigInt(block)}` }
  const dryRun = () => estimateGas(rpc, { ...toSend.call.value, from: wallet.address })
  return send(context, { ...sending, baseline }, { ...toSend, wallet, dryRun, question: 'Pay this now?' })
}

/** Pays once, or finishes the payment that an earlier run began. */
export async function spendLimit(
  context: Context,
  account: LiveAccount,
  terms: Terms,
  options: SpendOptions,
): Promise<PaidSpend> {
  const { storage } = context
  const id = { chainId: account.chain.chainId, safe: account.address }
  const record = new PaymentRecord(storage, id.chainId, id.safe, terms, options.reference)
  const paid = await payOrResume(context, account, terms, record, options)
  // Two runs at once may both have concluded before either was recorded.
  await record.assertOwns(paid.txHash)
  assertMoved(paid)
  // As after an execution, so that a later review knows an imitation of either.
  await changeList(storage, listKey('payees', id), [terms.to])
  await changeList(storage, listKey('tokens', id), terms.token === zeroAddress ? [] : [terms.token])
  return paid
}
