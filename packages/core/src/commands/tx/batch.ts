import { type Address, size, slice } from 'viem'
import { askFor } from '../../command-line/ask.js'
import type { CommandResult, Input, Run } from '../../command-line/declare.js'
import { account as accountParameter } from '../../command-line/parameters.js'
import { proposed } from '../../command-line/results/proposed.js'
import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import { type CallFile, readCallFile } from '../../formats/call-files.js'
import { parseJson } from '../../formats/json.js'
import { detectText } from '../../formats/text.js'
import { isOffline } from '../../network/connect.js'
import { creationBy, isDeployer } from '../../protocols/create2-deployer.js'
import type { Call } from '../../safe/transaction.js'
import { chainLookup } from '../../store/chain-names.js'
import { listChains } from '../../store/chains.js'
import { type StoredTransaction, saveTransaction } from '../../store/transactions.js'
import { done, type Field, fields, nextStep, plural, shortHash } from '../../view/layout.js'
import { addToDraft } from '../../workflows/draft/add.js'
import { type BatchOptions, checkMadeFor, newBatches, totalsAgainstBalances } from '../../workflows/propose/batch.js'
import { assertCallClaims, assertCoinClaims } from '../../workflows/propose/check-claims.js'
import { methodsToCarry } from '../../workflows/propose/methods.js'
import { payoutCalls } from '../../workflows/propose/payout-calls.js'
import { openAccount } from '../../workflows/propose/propose.js'
import { type Account, nameOnChain, resolveAccount } from '../../workflows/resolve/accounts.js'
import { confirmReads } from '../../workflows/resolve/confirm-reads.js'
import { readAs, readSource, type Source } from '../../workflows/resolve/files.js'
import type { batch } from './index.js'

const MOST_WARNINGS = 20
const MOST_LISTED = 20

interface BatchInput extends BatchOptions {
  account?: string
  dryRun?: boolean
}

async function accountFor(context: Context, given: string | undefined, file?: CallFile): Promise<Account> {
  const [sender, another] = file?.senders ?? []
  const fromFile = async (): Promise<string | undefined> =>
    file?.chainId && sender && !another ? await nameOnChain(context, file.chainId, sender) : undefined
  const named = given ?? context.session.account ?? (await fromFile())
  if (named === undefined && !context.ui.canAsk)
    throw badInput('<account> is missing, and the file does not name its Safe.', 'Name the Safe after the file.')
  const account = await resolveAccount(context, named ?? (await askFor(context, accountParameter)))
  if (file) checkMadeFor(context, account, file)
  return account
}

function warnOf({ ui }: Context, warnings: readonly string[]): void {
  for (const warning of warnings.slice(0, MOST_WARNINGS)) ui.warn(warning)
  if (warnings.length > MOST_WARNINGS) ui.warn(`And ${warnings.length - MOST_WARNINGS} more; --json lists them all.`)
}

const deployedBy = (calls: readonly Call[]): Address[] =>
  calls
    .filter(({ to, data, operation }) => isDeployer(to) && operation === 0 && size(data) > 32)
    .map(({ to, data, value }) => creationBy(to, slice(data, 0, 32), slice(data, 32), value).address)

const deploysRows = (addresses: readonly Address[]): Field[] =>
  addresses.length > 0 ? [['Deploys', ...addresses]] : []

function dryRun(calls: readonly Call[], warnings: readonly string[], totals?: object[], row?: Field): CommandResult {
  const message = `The file holds ${plural(calls.length, 'call')}; nothing was stored`
  const listed = calls.slice(0, MOST_LISTED).map(({ to, value, data, operation }, index) => ({
    prefix: `${index + 1}. `,
    body: `${operation === 1 ? 'DELEGATECALL ' : ''}${to}, ${value} wei, data ${data.slice(0, 10)}${data.length > 10 ? '…' : ''}`,
  }))
  const deploys = deployedBy(calls)
  const more = calls.length > MOST_LISTED ? ['… --json lists them all'] : []
  return {
    message,
    data: { calls, totals, warnings, deploys },
    view: [done(message), ...listed, ...more, ...fields([...(row ? [row] : []), ...deploysRows(deploys)])],
  }
}

async function proposeBatch(
  context: Context,
  account: Account,
  { calls, warnings, methods }: Pick<CallFile, 'calls' | 'warnings'> & Partial<CallFile>,
  input: BatchInput,
): Promise<CommandResult> {
  warnOf(context, warnings)
  const opened = await openAccount(context, account)
  const { totals, row } = await totalsAgainstBalances(context, opened, calls)
  if (input.dryRun) {
    await confirmReads(context)
    return dryRun(calls, warnings, totals, row)
  }

  const deploys = deployedBy(calls)
  const rows: Field[] = [['Calls', `${calls.length}`], row, ...deploysRows(deploys)]
  if (input.draft) {
    const drafted = await addToDraft(context, account, calls, { methods: methodsToCarry(methods ?? []) })
    return proposed(account, drafted, '', { calls, totals, warnings, deploys }, rows)
  }
  const proposals = await newBatches(context, opened, calls, input, methods)
  for (const proposal of proposals) await saveTransaction(context.storage, proposal)
  const [first] = proposals as [StoredTransaction]
  const transactions = proposals.map(({ safeTxHash, tx }) => ({ safeTxHash, nonce: tx.nonce }))
  const data = { calls, totals, warnings, transactions, deploys }
  if (proposals.length === 1) return proposed(account, first, 'Transaction created successfully', data, rows)
  const result = proposed(account, first, `${proposals.length} transactions created`, data)
  const hashes = proposals.map(({ safeTxHash, tx }): Field => [`Nonce ${tx.nonce}`, safeTxHash])
  return {
    ...result,
    view: [done(result.message), ...fields([...rows, ...hashes]), nextStep(`tx sign ${shortHash(first.safeTxHash)}`)],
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

async function batchFromFile(context: Context, source: Source, input: Input<typeof batch>): Promise<CommandResult> {
  const { text, guessed } = detectText(source.bytes, source.label)
  if (/^\s*(```json|\/[/*]|\{|\[\s*[{\]]|$)/.test(text.slice(0, 10_000))) {
    const json = parseJson(text, source.label)
    if (input.token !== undefined)
      throw badInput(`${source.label} is not a list of payments, so --token does not apply.`, 'Leave it out.')
    if (guessed)
      context.ui.warn(
        `${source.label} is not Unicode, and was read as Windows-1252. Check any text argument in the review.`,
      )
    return batchFromJson(context, json, source.label, input)
  }
  const account = await accountFor(context, input.account)
  const payouts = await context.ui.progress('Reading the payouts', () =>
    payoutCalls(context, account, text, source.label, input),
  )
  return proposeBatch(context, account, payouts, input)
}

export const run: Run<typeof batch> = async (context, input) => {
  const source = await readSource(context, input.file)
  return readAs(source, ['calls', 'payout'], () => batchFromFile(context, source, input))
}
