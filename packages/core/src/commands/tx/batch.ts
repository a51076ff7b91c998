import { askFor } from '../../command-line/ask.js'
import type { CommandResult, Input } from '../../command-line/declare.js'
import { account as accountParameter } from '../../command-line/parameters.js'
import { proposed } from '../../command-line/results/proposed.js'
import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import { type CallFile, readCallFile } from '../../formats/call-files.js'
import { parseJson } from '../../formats/json.js'
import { detectText } from '../../formats/text.js'
import { parseUint } from '../../formats/values.js'
import { isOffline } from '../../network/connect.js'
import type { Call } from '../../safe/transaction.js'
import { chainLookup } from '../../store/chain-names.js'
import { listChains } from '../../store/chains.js'
import { listQueue, readTransactions, type StoredTransaction, saveTransaction } from '../../store/transactions.js'
import { done, type Field, fields, nextStep, plural, shortHash } from '../../view/layout.js'
import { assertCallClaims, assertCoinClaims } from '../../workflows/propose/check-claims.js'
import { asOneCall, libraryVm, totalsAgainstBalances } from '../../workflows/propose/multisend.js'
import { payoutCalls } from '../../workflows/propose/payout-calls.js'
import {
  newProposals,
  type OpenAccount,
  openAccount,
  type ProposalInput,
  versionOf,
} from '../../workflows/propose/propose.js'
import { type Account, nameOnChain, resolveAccount } from '../../workflows/resolve/accounts.js'
import { readSource } from '../../workflows/resolve/files.js'
import type { batch } from './index.js'

const MOST_WARNINGS = 20
const MOST_LISTED = 20
/** About how many plain payments to new holders fit under the gas cap. Other calls can need far more. */
const LARGE_BATCH = 400

export interface BatchInput extends ProposalInput {
  account?: string
  dryRun?: boolean
  split?: string
}

async function accountFor(context: Context, given: string | undefined, file?: CallFile): Promise<Account> {
  const [sender, another] = file?.senders ?? []
  const fromFile = async (): Promise<string | undefined> =>
    file?.chainId && sender && !another ? await nameOnChain(context, file.chainId, sender) : undefined
  const named =
    given ??
    context.session.account ??
    (await fromFile()) ??
    (context.ui.canAsk ? await askFor(context, accountParameter) : undefined)
  if (named === undefined)
    throw badInput('<account> is missing, and the file does not name its Safe.', 'Name the Safe after the file.')
  const account = await resolveAccount(context, named)
  if (file?.chainId && file.chainId !== account.chain.chainId) {
    throw badInput(
      `The file is for chain ${file.chainId}, and the Safe is on ${account.chain.name} (${account.chain.chainId}).`,
      'The same addresses may mean something else there. Use the right Safe, or correct the file.',
    )
  }
  const madeFor = new Set([...(file?.senders ?? []), ...(file?.alsoNamed ?? [])])
  for (const other of [...madeFor].filter((each) => each.toLowerCase() !== account.address.toLowerCase()))
    context.ui.warn(`The file was made for ${other}, not for this Safe.`)
  return account
}

function warnOf({ ui }: Context, warnings: readonly string[]): void {
  for (const warning of warnings.slice(0, MOST_WARNINGS)) ui.warn(warning)
  if (warnings.length > MOST_WARNINGS) ui.warn(`And ${warnings.length - MOST_WARNINGS} more; --json lists them all.`)
}

function dryRun(calls: readonly Call[], warnings: readonly string[], totals?: object[], row?: Field): CommandResult {
  const message = `The file holds ${plural(calls.length, 'call')}; nothing was stored`
  const listed = calls.slice(0, MOST_LISTED).map(({ to, value, data, operation }, index) => ({
    prefix: `${index + 1}. `,
    body: `${operation === 1 ? 'DELEGATECALL ' : ''}${to}, ${value} wei, data ${data.slice(0, 10)}${data.length > 10 ? '…' : ''}`,
  }))
  const more = calls.length > MOST_LISTED ? ['… --json lists them all'] : []
  return {
    message,
    data: { calls, totals, warnings },
    view: [done(message), ...listed, ...more, ...fields(row ? [row] : [])],
  }
}

async function newBatchProposals(
  context: Context,
  target: OpenAccount,
  calls: readonly Call[],
  input: BatchInput,
): Promise<StoredTransaction[]> {
  const size = input.split === undefined ? calls.length : Number(parseUint(input.split, '--split'))
  if (size === 0) throw badInput('--split is zero.', 'Give the most calls that one transaction may hold.')
  if (Math.min(size, calls.length) > LARGE_BATCH)
    context.ui.warn(
      `So many calls may need more gas than one transaction is allowed. \`safe tx review\` measures it, and --split ${LARGE_BATCH / 2} would make several transactions.`,
    )
  const version = versionOf(target, input.safeVersion)
  const vm = Math.min(size, calls.length) > 1 ? await libraryVm(context, target, version) : undefined
  const parts = Array.from({ length: Math.ceil(calls.length / size) }, (_, index) =>
    calls.slice(index * size, (index + 1) * size),
  )
  const bundles = await Promise.all(parts.map((part) => asOneCall(target, version, part, vm)))
  return newProposals(context, target, bundles, input)
}

async function proposeBatch(
  context: Context,
  account: Account,
  { calls, warnings }: Pick<CallFile, 'calls' | 'warnings'>,
  input: BatchInput,
): Promise<CommandResult> {
  const { storage, ui } = context
  warnOf(context, warnings)
  const target = await openAccount(context, account)
  const { totals, row } = await totalsAgainstBalances(context, target, calls)
  if (input.dryRun) return dryRun(calls, warnings, totals, row)

  const proposals = await newBatchProposals(context, target, calls, input)
  const [first] = proposals as [StoredTransaction]
  const entries = target.live ? await listQueue(storage, first.chainId, first.safe, target.live.safe.nonce) : []
  const queued = await readTransactions(
    storage,
    entries.filter(({ nonce }) => nonce !== first.tx.nonce),
  )
  const twin = queued.find(
    ({ tx }) => tx.data === first.tx.data && tx.to === first.tx.to && tx.value === first.tx.value,
  )
  if (twin)
    ui.warn(`The same calls are already queued at nonce ${twin.tx.nonce}. Executing both would make them twice.`)
  for (const proposal of proposals) await saveTransaction(storage, proposal)

  const data = {
    calls,
    totals,
    warnings,
    transactions: proposals.map(({ safeTxHash, tx }) => ({ safeTxHash, nonce: tx.nonce })),
  }
  const rows: Field[] = [['Calls', `${calls.length}`], row]
  const outcome = proposed(
    account,
    first,
    proposals.length === 1 ? 'Transaction created successfully' : `${proposals.length} transactions created`,
    data,
    rows,
  )
  if (proposals.length === 1) return outcome
  const hashes = proposals.map(({ safeTxHash, tx }): Field => [`Nonce ${tx.nonce}`, safeTxHash])
  return {
    ...outcome,
    view: [done(outcome.message), ...fields([...rows, ...hashes]), nextStep(`tx sign ${shortHash(first.safeTxHash)}`)],
  }
}

export async function batchFromJson(
  context: Context,
  json: unknown,
  label: string,
  input: BatchInput,
): Promise<CommandResult> {
  const file = readCallFile(json, label, await chainLookup(context.storage))
  const needsNoSafe =
    input.dryRun && input.account === undefined && ((await isOffline(context)) || file.senders.length === 0)
  if (!needsNoSafe) {
    const account = await accountFor(context, input.account, file)
    await assertCallClaims(context, account, file, label)
    return proposeBatch(context, account, file, input)
  }
  assertCoinClaims(await listChains(context.storage), file, label)
  warnOf(context, file.warnings)
  return dryRun(file.calls, file.warnings)
}

export async function run(context: Context, input: Input<typeof batch>): Promise<CommandResult> {
  const source = await readSource(context, input.file)
  const { text, guessed } = detectText(source.bytes, source.label)
  if (/^\s*(```json|\/[/*]|\{|\[\s*[{\]]|$)/.test(text.slice(0, 10_000))) {
    if (guessed)
      context.ui.warn(
        `${source.label} is not Unicode, and was read as Windows-1252. Check any text argument in the review.`,
      )
    return batchFromJson(context, parseJson(text, source.label), source.label, input)
  }
  const account = await accountFor(context, input.account)
  return proposeBatch(
    context,
    account,
    await context.ui.progress('Reading the payouts', () =>
      payoutCalls(context, account, text, source.label, input.roundDown),
    ),
    input,
  )
}
