import { finding } from '../../../review/findings.js'
import { type Group, groupsOf } from '../../../review/view/groups.js'
import type { Wording } from '../../../review/wording.js'
import { plural } from '../../../view/layout.js'
import type { Occasion } from '../delegatecalls.js'
import type { Check } from './finding.js'

const MOST_NAMED = 3

function actorOf({ by }: Occasion, words: Wording): string {
  if (by === 'owners') return 'the owners'
  return by === 'setup' ? "the Safe's set-up" : `the module ${words.name(by)}`
}

/** The newest first. */
function placesOf(occasions: Group<Occasion>): string {
  const hashes = [...new Set(occasions.map(({ txHash }) => txHash))].reverse()
  const more = hashes.length > MOST_NAMED ? ` and ${hashes.length - MOST_NAMED} more, which --json lists` : ''
  return hashes.slice(0, MOST_NAMED).join(', ') + more
}

export const checkPast: Check = ({ hidden, delegatecalls, unreadExecutions, words }) => [
  ...hidden.map(({ address, role }) =>
    finding(
      'hidden-controller',
      `The Safe obeys ${words.name(address)} as ${role === 'owner' ? 'an owner' : 'a module'}, though its list does not show that. Move the assets to a new Safe.`,
    ),
  ),
  ...groupsOf(delegatecalls, ({ to, by }) => `${to} ${by}`).map((group) =>
    finding(
      'past-delegatecall',
      `The code at ${words.name(group[0].to)} was run as the Safe by ${actorOf(group[0], words)}. It is no official library, and may have planted an owner, a module or an approved hash that no list shows. See ${placesOf(group)}.`,
    ),
  ),
  ...groupsOf(unreadExecutions, ({ by }) => by).map((group) =>
    finding(
      'audit-incomplete',
      `${plural(group.length, 'execution')} by ${actorOf(group[0], words)} could not be read, and may hold a delegatecall. See ${placesOf(group)}.`,
    ),
  ),
]
