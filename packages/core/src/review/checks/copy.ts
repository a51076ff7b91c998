import type { Address } from 'viem'
import { type Finding, finding } from '../findings.js'

export interface Control {
  owners: readonly Address[]
  threshold: number
}

/** The owners of a copy that are contracts, by how they stand on its chain. */
export interface OwnerContracts {
  /** They have no code there. */
  absent: readonly Address[]
  /** Safes that others than their owners of today can run there, or could once anyone has deployed them. */
  foreign: readonly Address[]
  /** They differ there in a lesser way, or are no Safes and so cannot be compared. */
  unlike: readonly Address[]
}

/** A Safe as it is today on another chain. */
export interface Original extends Control {
  chainName: string
  /** Whether it has a module or a guard. */
  isExtended?: boolean
  contracts?: OwnerContracts
  /** The copy is deployed, with a module, a handler or code that this one lacks. */
  copyHasOtherWayIn?: boolean
}

const ownersOnlyIn = (a: Control, b: Control): Address[] => a.owners.filter((owner) => !b.owners.includes(owner))

export const needs = ({ threshold, owners }: Control): string => `${threshold} of ${owners.length}`

export const isSameControl = (a: Control, b: Control): boolean =>
  needs(a) === needs(b) && ownersOnlyIn(a, b).length === 0

/** A Safe at the same address on a second chain starts as the first was created, whatever has changed since. */
export function checkCopy(copy: Control, today: Original, named: (owner: Address) => string): Finding[] {
  const { chainName, isExtended, copyHasOtherWayIn } = today
  const { absent = [], foreign = [], unlike = [] } = today.contracts ?? {}
  const [former, added] = [ownersOnlyIn(copy, today), ownersOnlyIn(today, copy)]
  const list = (owners: readonly Address[]): string => owners.map(named).join(', ')
  const staying = copy.owners.length - former.length
  const findings: Finding[] = []

  const outsiders = [
    former.length > 0 && `These are not owners on ${chainName} today: ${list(former)}.`,
    foreign.length > 0 &&
      `These owners are Safes that, on the copy's chain, obey others than on ${chainName} today: ${list(foreign)}.`,
  ].filter(Boolean)
  const isTaken = former.length + foreign.length >= copy.threshold
  if (isTaken) {
    const message = `Former owners could run the copy alone, and take all that it holds. It needs ${needs(copy)}.`
    findings.push(finding('former-owners', [message, ...outsiders].join(' ')))
  }
  if (copyHasOtherWayIn) {
    const message = `The copy has a module, a handler or code that the Safe on ${chainName} lacks, and that may let others take all that it holds. Audit it.`
    findings.push(finding('former-owners', message))
  }
  const differences = [
    ...(isTaken ? [] : outsiders),
    unlike.length > 0 && `These owners are contracts, and may obey others on the copy's chain: ${list(unlike)}.`,
    added.length > 0 && `It lacks ${list(added)}.`,
    copy.threshold !== today.threshold && `It needs ${needs(copy)}, not ${needs(today)}.`,
    staying < copy.threshold && "Today's owners cannot run it without a former one.",
    isExtended && 'Modules and guards are not copied.',
  ].filter(Boolean)
  if (differences.length > 0)
    findings.push(finding('original-setup', `The copy is not as the Safe is on ${chainName}. ${differences.join(' ')}`))
  if (absent.length > 0) {
    const outcome = copy.owners.length - absent.length < copy.threshold ? ' The others are too few to run it.' : ''
    const message = `These owners are contracts on ${chainName}, and cannot sign for the copy until they are deployed beside it: ${list(absent)}.${outcome}`
    findings.push(finding('absent-owner', message))
  }
  return findings
}
