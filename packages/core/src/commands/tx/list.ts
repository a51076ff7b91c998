import type { Address } from 'viem'
import type { Input, Outcome } from '../../command-line/declare.js'
import { progressWords } from '../../command-line/results/signing-progress.js'
import type { Context } from '../../context.js'
import { writeFields } from '../../formats/transaction-fields.js'
import { type Labels, labelled, readLabels } from '../../store/address-book.js'
import { prefixed } from '../../store/chains.js'
import { isSandbox, SANDBOX_WALLETS } from '../../store/sandbox.js'
import { listEntries, readTransactions } from '../../store/transactions.js'
import { walletsRecord } from '../../store/wallets.js'
import { formatCoin } from '../../view/amounts.js'
import { indent, nextStep } from '../../view/layout.js'
import { bold, cyan, dim, type Line, yellow } from '../../view/text.js'
import { shortHash } from '../../workflows/propose/propose.js'
import { resolveAccount } from '../../workflows/resolve/accounts.js'
import { survey } from '../../workflows/status/inbox.js'
import { isOpen, STATUS_WORDS, type Standing } from '../../workflows/status/status.js'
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

interface Item {
  standing: Standing
  missing: readonly Address[]
  needsMySignature: boolean
  competesWith: string[]
  dead: boolean
}

function inbox(standings: readonly Standing[], wallets: readonly { address: Address }[]): Item[] {
  const slotOf = ({ transaction: { chainId, safe, tx } }: Standing): string => `${chainId} ${safe} ${tx.nonce}`
  const bySlot = new Map<string, string[]>()
  for (const standing of standings.filter(({ status }) => isOpen(status)))
    bySlot.set(slotOf(standing), [...(bySlot.get(slotOf(standing)) ?? []), standing.transaction.safeTxHash])
  return standings.map((standing) => {
    const { live, tally, transaction, status, ready } = standing
    const owners = (isOpen(status) && (live?.safe ?? transaction.snapshot)?.owners) || []
    const missing = owners.filter(
      (owner) => ![...tally.counted, ...tally.unchecked].some(({ signer }) => signer === owner),
    )
    const mine = [...wallets, ...(isSandbox(transaction) ? SANDBOX_WALLETS : [])]
    return {
      ...{ standing, missing, dead: status === 'replaced' || status === 'void' },
      needsMySignature: !ready && status !== 'submitted' && mine.some(({ address }) => missing.includes(address)),
      competesWith: (bySlot.get(slotOf(standing)) ?? []).filter((hash) => hash !== transaction.safeTxHash),
    }
  })
}

function sectionOf({ standing: { status, ready, live }, needsMySignature, dead }: Item): (typeof SECTIONS)[number] {
  if (!isOpen(status)) return dead ? 'Dead: these can never execute' : 'Done'
  return needsMySignature
    ? 'Needs your signature'
    : ready
      ? 'Ready to execute'
      : live
        ? 'Waiting for others'
        : 'Not checked on chain'
}

function itemLines({ standing, missing, competesWith }: Item, labels: Labels): Line[] {
  const { transaction, chain, status, live, ready } = standing
  const { safeTxHash, safe, tx } = transaction
  const isWaiting = isOpen(status) && status !== 'submitted'
  const call =
    tx.data === '0x' && tx.operation === 0
      ? `${formatCoin(tx.value, chain)} to`
      : tx.operation === 1
        ? 'a delegatecall to'
        : 'a call to'
  return indent([
    {
      prefix: [cyan(shortHash(safeTxHash)), '  '],
      body: `${labels.get(safe) ?? prefixed(chain, safe)}, nonce ${tx.nonce}: ${isWaiting ? progressWords(standing) : STATUS_WORDS[status]}`,
    },
    ...indent(
      [
        dim(`${call} ${labelled(labels, tx.to)}`),
        ...(isWaiting && !ready && missing.length > 0
          ? [`Missing: ${missing.map((owner) => labels.get(owner) ?? owner).join(', ')}`]
          : []),
        ...(ready && live && tx.nonce > live.safe.nonce ? [`Waits for nonce ${live.safe.nonce}`] : []),
        ...(competesWith.length > 0
          ? [yellow(`Competes for its nonce with ${competesWith.map(shortHash).join(', ')}`)]
          : []),
      ],
      12,
    ),
  ])
}

export async function run(context: Context, input: Input<typeof list>): Promise<Outcome> {
  const { storage } = context
  const account = input.account === undefined ? undefined : await resolveAccount(context, input.account)
  const filters = { safeAddress: account?.address, chainId: account?.chain.chainId }
  const { standings, problems } = await survey(
    context,
    await readTransactions(
      storage,
      await listEntries(storage, { chainId: filters.chainId, safe: filters.safeAddress }),
    ),
  )
  for (const problem of problems) context.ui.warn(`${problem} Its transactions are shown unchecked.`)
  const items = inbox(standings, (await walletsRecord.read(storage)).wallets)
  const chainIds = new Set(standings.map(({ chain }) => chain.chainId))
  const labels = new Map(
    await Promise.all([...chainIds].map(async (chainId) => [chainId, await readLabels(storage, { chainId })] as const)),
  )

  const view = SECTIONS.flatMap((title, index): Line[] => {
    const all = items.filter((item) => sectionOf(item) === title)
    const shown = index >= SECTIONS.length - 2 && !input.all ? all.slice(-RECENT) : all
    const more =
      all.length > shown.length ? indent([dim(`… and ${all.length - shown.length} earlier; --all lists them`)]) : []
    return all.length === 0
      ? []
      : [
          '',
          bold(title),
          ...shown.flatMap((item) => itemLines(item, labels.get(item.standing.chain.chainId) ?? new Map())),
          ...more,
        ]
  })
  const transactions = items.map(({ standing: { transaction, status, ready }, ...marks }) => {
    const { safeTxHash, safe, chainId, tx, signatures, createdAt } = transaction
    return {
      safeTxHash,
      safeAddress: safe,
      chainId,
      status,
      metadata: writeFields(tx),
      signatures,
      createdAt,
      readyToExecute: ready,
      ...marks,
    }
  })
  return {
    message: transactions.length > 0 ? 'Transactions retrieved' : 'No transactions found',
    data: { total: transactions.length, filters, transactions, problems },
    view: view.length > 0 ? view.slice(1) : ['No transactions found.', nextStep('tx send'), nextStep('tx pull', 'Or')],
  }
}
