import { type Address, zeroAddress } from 'viem'
import type { SafeSettings } from '../../network/safe-state.js'
import { isSameAsset, type Transfer } from '../../protocols/actions.js'
import type { Asset } from '../../safe/transfers.js'
import { formatAmount } from '../../view/amounts.js'
import { fields, shortHash } from '../../view/layout.js'
import { dim, type Line, red } from '../../view/text.js'
import type { QueueSummary, TransactionReview } from '../review-data.js'
import type { Wording } from '../wording.js'

const MOST_GAINS = 30
const MOST_DESTINATIONS = 3

/** Where an asset goes, the largest amounts first. */
function destinations(asset: Asset, transfers: readonly Transfer[], words: Wording): string {
  const sums = new Map<Address, bigint>()
  for (const { to, amount } of transfers.filter((move) => move.from === words.safe && isSameAsset(move.asset, asset)))
    if (amount > 0n && to !== words.safe) sums.set(to, (sums.get(to) ?? 0n) + amount)
  const names = [...sums]
    .sort(([, a], [, b]) => (a > b ? -1 : 1))
    .map(([to]) => (to === zeroAddress ? 'nobody (burnt)' : words.name(to)))
  if (names.length === 0) return ', to where is not reported'
  const more = names.length - MOST_DESTINATIONS
  return ` to ${names.slice(0, MOST_DESTINATIONS).join(', ')}${more > 0 ? ` and ${more} more` : ''}`
}

function queueLines({ applied, contested }: QueueSummary): Line[] {
  const rows = applied.map(
    ({ nonce, safeTxHash }) =>
      `nonce ${nonce}, ${shortHash(safeTxHash)}${contested.includes(nonce) ? ' (the likeliest of several)' : ''}`,
  )
  return rows.length > 0 ? [`Applied first, from the queue: ${rows.join('; ')}.`] : []
}

/** What goes and what comes, and nothing that stays. */
function settingLines(before: SafeSettings, after: SafeSettings, words: Wording): Line[] {
  const difference = (read: (settings: SafeSettings) => readonly Address[] | Address | undefined): string[] => {
    const [old, next] = [[read(before) ?? []].flat(), [read(after) ?? []].flat()]
    return [
      ...old.filter((address) => !next.includes(address)).map((address) => `- ${words.name(address)}`),
      ...next.filter((address) => !old.includes(address)).map((address) => `+ ${words.name(address)}`),
    ]
  }
  const [oldCount, newCount] = [before, after].map(({ threshold, owners }) => `${threshold} of ${owners.length}`)
  return fields([
    ['Owners', ...difference(({ owners }) => owners)],
    ['Threshold', oldCount === newCount ? undefined : `${oldCount} -> ${newCount}`],
    ['Code', ...difference(({ singleton }) => singleton)],
    ['Modules', ...difference(({ modules }) => modules)],
    ['Guard', ...difference(({ guard }) => guard)],
    ['Module guard', ...difference(({ moduleGuard }) => moduleGuard)],
    ['Fallback handler', ...difference(({ fallbackHandler }) => fallbackHandler)],
  ])
}

/** The Safe's own storage is only half of its settings: the rest lies in its modules and guards. */
function unchangedLines(calls: TransactionReview['calls'], words: Wording): Line[] {
  const called = new Map(calls.flatMap(({ to, extension }) => (extension ? [[to, extension] as const] : [])))
  if (called.size === 0) return [dim("The Safe's settings stay as they are.")]
  return [...called].map(([to, extension]) => `The rules of the Safe's ${extension} ${words.name(to)} may change.`)
}

export function changeLines(
  { simulation, findings, queue, calls }: TransactionReview,
  words: Wording,
  whole: boolean,
): Line[] {
  const { status, effects, settingsBefore, settingsAfter, block, gasUsed, engine } = simulation
  // A finding says why it was skipped, or why it fails.
  if (status === 'skipped') return []
  const how = `${engine === 'local' ? 'Simulated here' : 'Simulated by the node'} at block ${block}${gasUsed === undefined ? '' : `, using ${formatAmount(gasUsed, 0)} gas`}`
  const changes: Line[] = [
    ...(effects?.balanceChanges ?? [])
      .filter(({ amount }) => amount < 0n)
      .map(({ asset, amount }) => ({
        prefix: 'Out ',
        body: words.amount(asset, -amount) + destinations(asset, effects?.transfers ?? [], words),
      })),
    ...(effects?.approvals ?? []).map((approval) => words.action(approval, words.safe)),
  ]
  // Only gains are ever cut short, so that no flood of events can hide a loss.
  const gains = (effects?.balanceChanges ?? [])
    .filter(({ amount }) => amount > 0n)
    .map(({ asset, amount }) => ({ prefix: 'In  ', body: words.amount(asset, amount) }))
  changes.push(...(whole ? gains : gains.slice(0, MOST_GAINS)))
  const settings = settingsBefore && settingsAfter ? settingLines(settingsBefore, settingsAfter, words) : []
  const isHidden = findings.some(({ code }) => code === 'hidden-storage-write')
  return [
    ...queueLines(queue),
    status === 'success' ? `${how}: it succeeds.` : [`${how}: `, red('it FAILS'), '.'],
    ...changes,
    ...(!whole && gains.length > MOST_GAINS
      ? [dim(`… and ${gains.length - MOST_GAINS} more coming in; --raw shows all`)]
      : []),
    ...(status === 'success' && effects && changes.length === 0
      ? ['No coin moves, and no token reports a transfer.']
      : []),
    ...settings,
    ...(isHidden ? [red("The Safe's storage is written in an unexplained way; see hidden-storage-write.")] : []),
    ...(!settingsAfter
      ? ["Writes to the Safe's own storage were not checked."]
      : status === 'success' && !isHidden && settings.length === 0
        ? unchangedLines(calls, words)
        : []),
  ]
}
