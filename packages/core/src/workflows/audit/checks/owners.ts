import type { Address } from 'viem'
import { KEYLESS } from '../../../review/checks/control.js'
import type { Control } from '../../../review/checks/copy.js'
import { type Finding, finding } from '../../../review/findings.js'
import { signsChainId } from '../../../safe/versions.js'
import { plural } from '../../../view/layout.js'
import type { AuditFacts } from '../gather.js'
import { type Check, namesOf } from './finding.js'

/** Each owner, and each owner of a Safe among them, with the Safe that it owns. */
function ownersAtAnyDepth({ safe, accounts }: AuditFacts): Map<Address, Address> {
  const owned = new Map(safe.owners.map((owner) => [owner, safe.domain.safe]))
  for (const owner of owned.keys()) {
    const account = accounts.get(owner)
    if (account?.kind === 'safe') for (const inner of account.owners) if (!owned.has(inner)) owned.set(inner, owner)
  }
  return owned
}

function checkOwner(owner: Address, owned: Address, facts: AuditFacts): Finding[] {
  const { accounts, words } = facts
  const account = accounts.get(owner)
  const who = owned === words.safe ? `The owner ${words.name(owner)}` : `${words.name(owner)}, an owner of ${owned},`
  if (account?.kind === 'eip7702') {
    const message = `${who} is an EIP-7702 account. Besides its key, the code at ${words.name(account.delegate)} can approve in its name.`
    return [finding('delegated-owner', message)]
  }
  if (account?.kind === 'contract')
    return [finding('contract-owner', `${who} is a contract, and who can make it sign is not known.`)]
  if (account?.kind !== 'safe') return []
  const { threshold, owners, modules, isOfficial, singleton, version, hasUnofficialHandler, fallbackHandler } = account
  if (!isOfficial)
    return [
      finding(
        'contract-owner',
        `${who} answers as a Safe, but runs the code at ${singleton}, which is no official one.`,
      ),
    ]
  const waysIn = [
    modules.length > 0 && `has modules, which can approve in its name with no signature: ${namesOf(facts, modules)}`,
    hasUnofficialHandler &&
      `has the unofficial fallback handler ${fallbackHandler}, which decides what counts as its signature`,
    owners.includes(owner) &&
      !signsChainId(version) &&
      'is its own owner, whose signature anyone can supply up to version 1.2.0',
  ].filter(Boolean)
  const message = `${who} is a Safe that needs ${threshold} of ${namesOf(facts, owners)}. Its past was not searched: audit it too.`
  return [finding('nested-safe-owner', message), ...waysIn.map((way) => finding('contract-owner', `${who} ${way}.`))]
}

export const checkOwners: Check = (facts) =>
  [...ownersAtAnyDepth(facts)].flatMap(([owner, owned]) => checkOwner(owner, owned, facts))

export const checkThreshold: Check = ({ safe: { owners, threshold, domain } }) => {
  const found: Finding[] = []
  const isOwnOwner = owners.includes(domain.safe)
  if (isOwnOwner && !domain.signsChainId)
    found.push(
      finding(
        'self-owner',
        "This Safe is its own owner. Up to version 1.2.0 anyone can supply that owner's signature.",
      ),
    )
  const able = owners.filter((owner) => !KEYLESS.test(owner) && (owner !== domain.safe || !domain.signsChainId)).length
  if (able < threshold) {
    const message = `It needs ${plural(threshold, 'signature')}, and only ${able} of its ${plural(owners.length, 'owner')} can sign.`
    found.push(finding('unreachable-threshold', message))
  } else if (threshold === 1) {
    const who = owners.length === 1 ? 'Its only owner' : `Any one of its ${owners.length} owners`
    found.push(finding('threshold-of-one', `${who} can move everything alone.`))
  } else if (threshold === able) {
    found.push(finding('threshold-of-all', `All ${able} owners that can sign must do so. One lost key locks the Safe.`))
  }
  return found
}

/** Whether one owner meets the threshold, with the Safes that it can make sign. */
function actsAlone(owner: Address, { safe, accounts }: AuditFacts): boolean {
  const signing = new Set([owner])
  const isMet = ({ owners, threshold }: Control): boolean =>
    owners.filter((each) => signing.has(each)).length >= threshold
  // The loop also visits what it adds, so it ends when a pass adds nothing.
  for (const _ of signing)
    for (const [address, account] of accounts) if (account.kind === 'safe' && isMet(account)) signing.add(address)
  return isMet(safe)
}

export const checkLoneKeys: Check = (facts) => {
  const { safe, words } = facts
  if (safe.threshold === 1) return []
  return [...ownersAtAnyDepth(facts).keys()]
    .filter((owner) => owner !== words.safe && !KEYLESS.test(owner) && actsAlone(owner, facts))
    .map((owner) =>
      finding('threshold-of-one', `${words.name(owner)} can move everything alone, through the Safes that it owns.`),
    )
}

/** Anyone can deploy a Safe on another chain, with the owners that it began with. */
function checkStranded(chainName: string, facts: AuditFacts): Finding[] {
  const { firstControl, safe } = facts
  const former = firstControl?.owners.filter((owner) => !safe.owners.includes(owner)) ?? []
  if (!firstControl || former.length < firstControl.threshold) return []
  const message = `On ${chainName} this address holds coins and has no Safe. If its creation can be repeated there, former owners can take them: ${namesOf(facts, former)}. See \`safe account add-chain\`.`
  return [finding('other-chain-owners', message)]
}

export const checkOtherChains: Check = (facts) =>
  facts.otherChains.flatMap((there) => {
    if (there.status === 'not-a-safe')
      return [finding('other-chain-owners', `On ${there.name} this address holds a contract that is no Safe.`)]
    if (there.status === 'not-deployed' && there.balance > 0n) return checkStranded(there.name, facts)
    if (there.status !== 'different') return []
    const { name, threshold, owners, hasOtherWayIn, unlikeOwners } = there
    const sentences = [
      `On ${name} this address is a Safe that needs ${threshold} of ${namesOf(facts, owners)}.`,
      unlikeOwners.length > 0 && `These are contracts that may obey others there: ${namesOf(facts, unlikeOwners)}.`,
      hasOtherWayIn && 'It has a module, a handler or code there that it lacks here.',
      'Audit it before anything is sent there.',
    ]
    return [finding('other-chain-owners', sentences.filter(Boolean).join(' '))]
  })
