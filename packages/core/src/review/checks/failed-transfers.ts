import { maxUint256, zeroAddress } from 'viem'
import { type Transfer, tokenOf } from '../../protocols/actions.js'
import { type Finding, finding } from '../findings.js'
import type { Probes } from '../simulate/simulation.js'
import { shortfalls } from '../simulate/summary.js'
import type { TransactionFacts } from './facts.js'
import { compareCalls } from './made-calls.js'
import { roundingOf } from './rounding.js'

/** An NFT that is taken for a fungible token has its id as the amount. */
const quantityOf = ({ asset, amount }: Transfer): bigint => (asset.standard === 'erc721' ? asset.id : amount)

const isSameRoute = (a: Transfer, b: Transfer): boolean =>
  tokenOf(a) === tokenOf(b) && a.from === b.from && a.to === b.to

function isSameQuantity(report: Transfer, declared: Transfer): boolean {
  // Some tokens read the largest amount as "all that there is".
  if (declared.amount === maxUint256) return true
  const isFungible = report.asset.standard === 'erc20' && declared.asset.standard === 'erc20'
  const rounding = isFungible ? roundingOf(declared.amount) : 0n
  const difference = quantityOf(report) - quantityOf(declared)
  return -rounding <= difference && difference <= rounding
}

/** Takes the report of a declared transfer out of `reports`, so that it answers for no other. */
function takeReport(reports: Transfer[], declared: Transfer): boolean {
  const index = reports.findIndex((report) => isSameRoute(report, declared) && isSameQuantity(report, declared))
  return index >= 0 && reports.splice(index, 1).length > 0
}

/** Some lending markets report a transfer as a burn and a mint. */
const takeBurnAndMint = (reports: Transfer[], declared: Transfer): boolean =>
  takeReport(reports, { ...declared, from: zeroAddress }) && takeReport(reports, { ...declared, to: zeroAddress })

const arrivesUnreported = (probes: Probes | undefined, declared: Transfer): boolean =>
  (probes?.mismatches ?? []).some(
    ({ token, holder, reported, actual }) =>
      token === tokenOf(declared) && holder === declared.to && actual - reported >= declared.amount,
  )

/** A declared transfer of a token that returns false, does not happen, or happens only in part. */
export function checkFailedTransfers(facts: TransactionFacts): Finding[] {
  const { simulation, words, calls } = facts
  const probes = simulation.status === 'success' ? simulation.probes : undefined
  const found: Finding[] = []
  for (const made of compareCalls(facts)) {
    const reports = [...made.transfers]
    for (const call of made.declared.filter(({ hasCode }) => hasCode !== false)) {
      for (const declared of call.actions.filter((action) => action.kind === 'transfer')) {
        if (declared.asset.standard === 'coin' || declared.amount === 0n) continue
        const happened =
          takeReport(reports, declared) || takeBurnAndMint(reports, declared) || arrivesUnreported(probes, declared)
        const returnedFalse = made.returnedFalse && call === made.declared[0]
        if (happened && !returnedFalse) continue
        const other = reports.find((report) => isSameRoute(report, declared))
        const instead = other
          ? `the token reports ${words.amount(other.asset, other.amount)} instead`
          : 'that transfer does not happen'
        const what = returnedFalse ? `the token returns false${happened ? '' : `, and ${instead}`}` : instead
        const holdings = probes?.holdings.filter(({ asset }) => 'token' in asset && asset.token === tokenOf(declared))
        const why =
          found.length === 0 ? shortfalls(calls, holdings ?? [], words).map((short) => ` In all ${short}.`) : []
        const message = `${words.action(declared, call.from)}: in the simulation ${what}. The transaction succeeds all the same.${why.join('')}`
        found.push(finding('transfer-failed', message, call.path))
      }
    }
  }
  return found
}
