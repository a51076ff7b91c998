import type { Address } from 'viem'
import { type Finding, finding } from '../findings.js'

export interface Control {
  owners: readonly Address[]
  threshold: number
}

/** A Safe as it is today on another chain. */
export interface Original extends Control {
  chainName: string
  /** Whether it has a module or a guard. */
  isExtended?: boolean
  /** The copy's owners that are contracts there, and have no code on the copy's chain. */
  absentOwners?: readonly Address[]
}

const ownersOnlyIn = (a: Control, b: Control): Address[] => a.owners.filter((owner) => !b.owners.includes(owner))

export const needs = ({ threshold, owners }: Control): string => `${threshold} of ${owners.length}`

/** A Safe at the same address on a second chain starts as the first was created, whatever has changed since. */
export function checkCopy(copy: Control, today: Original, named: (owner: Address) => string): Finding[] {
  const { chainName, isExtended, absentOwners = [] } = today
  const [former, added] = [ownersOnlyIn(copy, today), ownersOnlyIn(today, copy)]
  const list = (owners: readonly Address[]): string => owners.map(named).join(', ')
  const staying = copy.owners.length - former.length
  const findings: Finding[] = []

  if (former.length >= copy.threshold) {
    const message = `Former owners could run the copy alone, and take all that it holds. It needs ${needs(copy)}, and these are not owners on ${chainName} today: ${list(former)}.`
    findings.push(finding('former-owners', message))
  }
  const differences = [
    former.length > 0 && former.length < copy.threshold && `It has former owners: ${list(former)}.`,
    added.length > 0 && `It lacks ${list(added)}.`,
    copy.threshold !== today.threshold && `It needs ${needs(copy)}, not ${needs(today)}.`,
    staying < copy.threshold && "Today's owners cannot run it without a former one.",
    isExtended && 'Modules and guards are not copied.',
  ].filter(Boolean)
  if (differences.length > 0)
    findings.push(finding('original-setup', `The copy is not as the Safe is on ${chainName}. ${differences.join(' ')}`))
  if (absentOwners.length > 0) {
    const outcome =
      copy.owners.length - absentOwners.length < copy.threshold ? ' The others are too few to run it.' : ''
    const message = `These owners are contracts on ${chainName}, and cannot sign for the copy until they are deployed beside it: ${list(absentOwners)}.${outcome}`
    findings.push(finding('absent-owner', message))
  }
  return findings
}
