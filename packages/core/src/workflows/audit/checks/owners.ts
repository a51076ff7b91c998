import type { Address } from 'viem'
import { KEYLESS } from '../../../review/checks/control.js'
import { type Finding, finding } from '../../../review/findings.js'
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
  const { threshold, owners, modules, isOfficial, singleton } = account
  if (!isOfficial)
    return [
      finding(
        'contract-owner',
        `${who} answers as a Safe, but runs the code at ${singleton}, which is no official one.`,
      ),
    ]
  const found = [finding('nested-safe-owner', `${who} is a Safe that needs ${threshold} of ${namesOf(facts, owners)}.`)]
  if (modules.length > 0)
    found.push(
      finding(
        'contract-owner',
        `${who} has modules, which can approve in its name with no signature: ${namesOf(facts, modules)}.`,
      ),
    )
  return found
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

export const checkOtherChains: Check = (facts) =>
  facts.otherChains.flatMap((there) => {
    if (there.status === 'not-a-safe')
      return [finding('other-chain-owners', `On ${there.name} this address holds a contract that is no Safe.`)]
    if (there.status !== 'different') return []
    const message = `On ${there.name} this address is a Safe that needs ${there.threshold} of ${namesOf(facts, there.owners)}. What is sent there is theirs.`
    return [finding('other-chain-owners', message)]
  })
