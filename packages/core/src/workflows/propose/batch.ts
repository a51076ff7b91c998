import { zeroAddress } from 'viem'
import type { MethodUse } from '../../abi/decode.js'
import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import type { CallFile } from '../../formats/call-files.js'
import { parseUint } from '../../formats/values.js'
import { findContract, vmOfSingleton } from '../../network/contracts.js'
import { readHolding, readTokens } from '../../network/tokens.js'
import { totalsOf } from '../../protocols/actions.js'
import { actionsIn } from '../../review/decode/explain.js'
import { knownContracts, listedVms, type Vm } from '../../safe/deployments.js'
import { encodeMultiSend } from '../../safe/multisend.js'
import type { Call } from '../../safe/transaction.js'
import { isAtLeast } from '../../safe/versions.js'
import { listQueue, readTransactions, type StoredTransaction } from '../../store/transactions.js'
import type { Field } from '../../view/layout.js'
import { dim, red } from '../../view/text.js'
import type { Account } from '../resolve/accounts.js'
import { listedTokens, wordingFor } from '../resolve/assets.js'
import { assertCoinExists } from '../resolve/coin.js'
import { erc20sAmong, paymentsAmong } from '../status/payments.js'
import { methodsToCarry } from './methods.js'
import type { OpenAccount } from './propose.js'
import { findSameCall, newProposals, type ProposalInput, versionOf } from './propose.js'

const MOST_TOTALS = 200
/** About how many plain payments to new holders fit under the gas cap. Other calls can need far more. */
const LARGE_BATCH = 400

/** The machine that the Safe's libraries must be built for. Offline it is known from what was saved, or else assumed. */
export async function libraryVm(
  context: Context,
  { chain, live, saved }: OpenAccount,
  safeVersion: string,
): Promise<Vm | undefined> {
  const vms = listedVms(chain)
  if (!vms.has('EraVM')) return undefined
  const singleton = live?.safe.singleton ?? saved?.singleton ?? saved?.creation?.singleton
  const known = singleton && (await vmOfSingleton(live?.rpc, chain, singleton))
  if (known) return known
  const hasEraVmBuild = knownContracts(chain).some(
    ({ source, version }) => source === 'zksync' && version === safeVersion,
  )
  if (!hasEraVmBuild) return 'EVM'
  // Whoever names a batching library has chosen its build.
  if (Object.keys(chain.contracts ?? {}).some((key) => key.startsWith(`${safeVersion}:multiSend`))) return undefined
  if (vms.has('EVM'))
    context.ui.warn(
      'Offline, this Safe is taken to run on the EraVM, as most here do. If it runs on the EVM, the batch will revert. `safe account open` saves which it is.',
    )
  return 'EraVM'
}

/** Many calls as one. A lone call is made directly, as Safe{Wallet} makes it, so that the hashes agree. */
export async function asOneCall(
  { chain, live }: OpenAccount,
  safeVersion: string,
  calls: readonly Call[],
  vm: Vm | undefined,
): Promise<Call> {
  for (const call of calls) assertCoinExists(chain, call)
  if (calls[0] && calls.length === 1) return calls[0]
  const role = calls.some(({ operation }) => operation === 1) ? 'multiSend' : 'multiSendCallOnly'
  const preferred = new Set([isAtLeast(safeVersion, '1.3.0') ? safeVersion : '1.3.0', '1.4.1', '1.3.0', '1.5.0'])
  // The 1.5.0 libraries would turn a call to the zero address into a call to the Safe itself.
  const versions = [...preferred].filter(
    (version) => !isAtLeast(version, '1.5.0') || calls.every(({ to }) => to !== zeroAddress),
  )
  const { address } = await findContract(live?.rpc, chain, role, versions, vm)
  return { to: address, value: 0n, data: encodeMultiSend(calls), operation: 1 }
}

/** What the calls send of each asset, beside what the Safe holds. It warns of each shortfall. */
export async function totalsAgainstBalances(
  context: Context,
  account: OpenAccount,
  calls: readonly Call[],
): Promise<{ totals: object[]; row: Field }> {
  const { chain, address, live } = account
  const payments = paymentsAmong(actionsIn(chain, address, calls), address)
  const sums = totalsOf(payments)
  const [tokens, held] = await Promise.all([
    live
      ? readTokens(live.rpc, erc20sAmong(payments).slice(0, MOST_TOTALS))
      : listedTokens(chain, erc20sAmong(payments)),
    Promise.all(sums.slice(0, MOST_TOTALS).map(({ asset }) => live && readHolding(live.rpc, asset, address))),
  ])
  const words = await wordingFor(context, account, tokens)
  const totals = sums.map((sum, index) => ({ ...sum, balance: held[index] }))
  const cells = totals.map(({ asset, amount, balance }) => {
    const total = words.amount(asset, amount)
    if (balance === undefined) return [total, dim(' (balance not read)')]
    const holds = asset.standard === 'erc721' ? (balance > 0n ? 'it' : 'none') : words.amount(asset, balance)
    if (balance < amount) context.ui.warn(`The batch sends ${total}, but the Safe holds ${holds}.`)
    return [total, balance < amount ? red(` (SHORT: the Safe holds ${holds})`) : dim(` (the Safe holds ${holds})`)]
  })
  return { totals, row: ['Totals', ...cells] }
}

/** Refuses a file for another chain, and warns of one for another Safe. */
export function checkMadeFor(context: Context, account: Account, file: CallFile): void {
  if (file.chainId && file.chainId !== account.chain.chainId) {
    throw badInput(
      `The file is for chain ${file.chainId}, and the Safe is on ${account.chain.name} (${account.chain.chainId}).`,
      'The same addresses may mean something else there. Use the right Safe, or correct the file.',
    )
  }
  const madeFor = new Set([...file.senders, ...file.alsoNamed])
  for (const other of [...madeFor].filter((each) => each.toLowerCase() !== account.address.toLowerCase()))
    context.ui.warn(`The file was made for ${other}, not for this Safe.`)
}

async function warnIfQueued({ storage, ui }: Context, { live }: OpenAccount, batch: StoredTransaction): Promise<void> {
  const entries = live ? await listQueue(storage, batch.chainId, batch.safe, live.safe.nonce) : []
  const atOtherNonces = entries.filter(({ nonce }) => nonce !== batch.tx.nonce)
  const twin = findSameCall(await readTransactions(storage, atOtherNonces), batch.tx)
  if (twin)
    ui.warn(`The same calls are already queued at nonce ${twin.tx.nonce}. Executing both would make them twice.`)
}

export interface BatchOptions extends ProposalInput {
  split?: string
}

/** The calls as one transaction, or as several at consecutive nonces, not yet stored. */
export async function newBatches(
  context: Context,
  account: OpenAccount,
  calls: readonly Call[],
  input: BatchOptions,
  uses: readonly MethodUse[] = [],
): Promise<StoredTransaction[]> {
  const size = input.split === undefined ? calls.length : Number(parseUint(input.split, '--split'))
  if (size === 0) throw badInput('--split is zero.', 'Give the most calls that one transaction may hold.')
  const advice = input.draft
    ? 'The review measures it. If it is too much, make the calls in several drafts.'
    : `\`safe tx review\` measures it, and --split ${LARGE_BATCH / 2} would make several transactions.`
  if (Math.min(size, calls.length) > LARGE_BATCH)
    context.ui.warn(`So many calls may need more gas than one transaction is allowed. ${advice}`)
  const version = versionOf(account, input.safeVersion)
  const vm = Math.min(size, calls.length) > 1 ? await libraryVm(context, account, version) : undefined
  const parts = Array.from({ length: Math.ceil(calls.length / size) }, (_, index) =>
    calls.slice(index * size, (index + 1) * size),
  )
  const batches = await Promise.all(parts.map((part) => asOneCall(account, version, part, vm)))
  const methods = methodsToCarry(uses)
  const named = batches.map((batch) => ({ ...batch, methods }))
  const proposals = await newProposals(context, account, named, input)
  await warnIfQueued(context, account, proposals[0] as StoredTransaction)
  return proposals
}
