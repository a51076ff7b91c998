import type { Address } from 'viem'
import type { Run } from '../../command-line/declare.js'
import { progressWords } from '../../command-line/results/signatures.js'
import { type SafeError, storageError } from '../../errors.js'
import { writeFields } from '../../formats/transaction-fields.js'
import type { StoragePort } from '../../ports/storage.js'
import { ascending, describeNonces, missingNonces, type NonceSpan } from '../../safe/queue.js'
import { withClaimsMarked } from '../../safe/signatures.js'
import { type Labels, readLabels } from '../../store/address-book.js'
import { prefixed } from '../../store/chains.js'
import { isSandbox, SANDBOX_WALLETS } from '../../store/sandbox.js'
import { isDamage, listEntries, readTransaction } from '../../store/transactions.js'
import { walletsRecord } from '../../store/wallets.js'
import { indent, nextStep, shortHash } from '../../view/layout.js'
import { bold, cyan, dim, type Line, yellow } from '../../view/text.js'
import { resolveAccount } from '../../workflows/resolve/accounts.js'
import { readInbox } from '../../workflows/status/inbox.js'
import { readSentences } from '../../workflows/status/sentences.js'
import { isOpen, STATE_WORDS, type TransactionStatus } from '../../workflows/status/status.js'
import type { list } from './index.js'

const RECENT = 5
const SECTIONS = [
  'Needs your signature',
  'Ready to execute',
  'Waiting for others',
  'Not checked on chain',
  'Dead: these can never execute',
  'Done',
] as const

interface InboxItem {
  status: TransactionStatus
  missing: readonly Address[]
  needsMySignature: boolean
  competesWith: string[]
  /** The earlier nonces for which nothing is stored. */
  missingNonces: NonceSpan[]
  dead: boolean
}

const safeOf = ({ transaction: { chainId, safe } }: TransactionStatus): string => `${chainId} ${safe}`

/** The gaps in the stored queue of each Safe that could be read. */
function gapsBySafe(statuses: readonly TransactionStatus[]): Map<string, NonceSpan[]> {
  const open = statuses.filter(({ state }) => isOpen(state))
  const gaps = new Map<string, NonceSpan[]>()
  for (const status of open) {
    if (!status.live || gaps.has(safeOf(status))) continue
    const queue = open.filter((other) => safeOf(other) === safeOf(status))
    const nonces = ascending(queue.map(({ transaction }) => transaction.tx.nonce))
    gaps.set(safeOf(status), missingNonces(nonces, status.live.safe.nonce, nonces.at(-1) ?? 0n))
  }
  return gaps
}

function inbox(statuses: readonly TransactionStatus[], wallets: readonly { address: Address }[]): InboxItem[] {
  const slotOf = ({ transaction: { chainId, safe, tx } }: TransactionStatus): string => `${chainId} ${safe} ${tx.nonce}`
  const bySlot = new Map<string, string[]>()
  for (const status of statuses.filter(({ state }) => isOpen(state)))
    bySlot.set(slotOf(status), [...(bySlot.get(slotOf(status)) ?? []), status.transaction.safeTxHash])
  const gaps = gapsBySafe(statuses)
  return statuses.map((status) => {
    const { live, signatureCount, transaction, state, ready } = status
    const owners = (isOpen(state) && (live?.safe ?? transaction.snapshot)?.owners) || []
    const missing = owners.filter(
      (owner) => ![...signatureCount.counted, ...signatureCount.unchecked].some(({ signer }) => signer === owner),
    )
    const mine = [...wallets, ...(isSandbox(transaction) ? SANDBOX_WALLETS : [])]
    return {
      ...{ status, missing, dead: state === 'replaced' || state === 'void' },
      needsMySignature: !ready && state !== 'submitted' && mine.some(({ address }) => missing.includes(address)),
      competesWith: (bySlot.get(slotOf(status)) ?? []).filter((hash) => hash !== transaction.safeTxHash),
      missingNonces: isOpen(state)
        ? (gaps.get(safeOf(status)) ?? []).filter(({ last }) => last < transaction.tx.nonce)
        : [],
    }
  })
}

function sectionOf({ status: { state, ready, live }, needsMySignature, dead }: InboxItem): (typeof SECTIONS)[number] {
  if (!isOpen(state)) return dead ? 'Dead: these can never execute' : 'Done'
  if (needsMySignature) return 'Needs your signature'
  if (ready) return 'Ready to execute'
  return live ? 'Waiting for others' : 'Not checked on chain'
}

function itemLines(
  { status, missing, competesWith, missingNonces: gaps }: InboxItem,
  labels: Labels,
  sentence = '',
): Line[] {
  const { transaction, chain, state, live, ready } = status
  const { safeTxHash, safe, tx } = transaction
  const isWaiting = isOpen(state) && state !== 'submitted'
  const heading = {
    prefix: [cyan(shortHash(safeTxHash)), '  '],
    body: `${labels.get(safe) ?? prefixed(chain, safe)}, nonce ${tx.nonce}: ${isWaiting ? progressWords(status) : STATE_WORDS[state]}`,
  }
  const details: Line[] = [sentence]
  if (isWaiting && !ready && missing.length > 0)
    details.push(
      `Missing${live ? '' : ' (unchecked owners)'}: ${missing.map((owner) => labels.get(owner) ?? owner).join(', ')}`,
    )
  if (ready && live && tx.nonce > live.safe.nonce) details.push(`Waits for nonce ${live.safe.nonce}`)
  if (gaps.length > 0) {
    const advice = chain.serviceUrl ? '; try `safe tx pull`' : ''
    details.push(yellow(`Behind a gap: no transaction is stored for ${describeNonces(gaps)}${advice}`))
  }
  if (competesWith.length > 0)
    details.push(yellow(`Competes for its nonce with ${competesWith.map(shortHash).join(', ')}`))
  return indent([heading, ...indent(details, 2)])
}

/** A damaged file fails the command, since the list is not whole, but hides none of the others. */
async function readWhatCanBe(storage: StoragePort, filter: Parameters<typeof listEntries>[1]) {
  const failures: SafeError[] = []
  const read = (await listEntries(storage, filter)).map((entry) =>
    readTransaction(storage, entry).catch((error: unknown) => {
      if (!isDamage(error)) throw error
      const hint = `${error.hint} Or forget it, with \`safe tx remove ${shortHash(entry.safeTxHash)} --force\`.`
      failures.push(storageError(error.message, hint))
      return undefined
    }),
  )
  const stored = (await Promise.all(read)).filter((transaction) => transaction !== undefined)
  const [first, ...others] = failures
  return {
    stored,
    failure:
      first &&
      storageError(
        first.message,
        first.hint,
        others.map(({ message }) => message),
      ),
  }
}

export const run: Run<typeof list> = async (context, input) => {
  const { storage } = context
  const account = input.account === undefined ? undefined : await resolveAccount(context, input.account)
  const filters = { safeAddress: account?.address, chainId: account?.chain.chainId }
  const { stored, failure } = await readWhatCanBe(storage, { chainId: filters.chainId, safe: filters.safeAddress })
  const { statuses, problems } = await readInbox(context, stored)
  for (const problem of problems) context.ui.warn(`${problem} Its transactions are shown unchecked.`)
  const items = inbox(statuses, (await walletsRecord.read(storage)).wallets)
  const chainIds = new Set(statuses.map(({ chain }) => chain.chainId))
  const labels = new Map(
    await Promise.all([...chainIds].map(async (chainId) => [chainId, await readLabels(storage, { chainId })] as const)),
  )

  const sections = SECTIONS.map((title, index) => {
    const all = items.filter((item) => sectionOf(item) === title)
    return { title, all, shown: index >= SECTIONS.length - 2 && !input.all ? all.slice(-RECENT) : all }
  })
  const toWord = context.options.json ? [] : sections.flatMap(({ shown }) => shown)
  const sentences = await readSentences(
    context,
    toWord.map(({ status }) => status.transaction),
  )

  const view = sections.flatMap(({ title, all, shown }): Line[] => {
    const more =
      all.length > shown.length ? indent([dim(`… and ${all.length - shown.length} earlier; --all lists them`)]) : []
    const lines = shown.flatMap((item) =>
      itemLines(item, labels.get(item.status.chain.chainId) ?? new Map(), sentences.get(item.status.transaction)),
    )
    return all.length === 0 ? [] : ['', bold(title), ...lines, ...more]
  })
  const transactions = items.map(({ status: { transaction, state, ready, signatureCount }, ...marks }) => {
    const { safeTxHash, safe, chainId, tx, signatures, createdAt } = transaction
    return {
      safeTxHash,
      safeAddress: safe,
      chainId,
      status: state,
      metadata: writeFields(tx),
      signatures: withClaimsMarked(signatures, signatureCount.counted),
      createdAt,
      readyToExecute: ready,
      ...marks,
    }
  })
  return {
    message: transactions.length > 0 ? 'Transactions retrieved' : 'No transactions found',
    data: { total: transactions.length, filters, transactions, problems },
    failure,
    view:
      view.length > 0 || failure
        ? view.slice(1)
        : ['No transactions found.', nextStep('tx send'), nextStep('tx pull', 'Or')],
  }
}
