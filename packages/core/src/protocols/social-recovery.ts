import type { Address } from 'viem'
import type { Action } from './actions.js'
import { fn, type MeaningContext, type Protocol } from './define.js'
import { listOf, phrase } from './phrase.js'
import { grants, ofFamily, revokes } from './powers.js'

const RECOVERY = 'address wallet, address[] owners, uint256 threshold'

const quorum = (threshold: bigint): string => `${threshold} of the guardians can then replace every owner`

const recovers = {
  actions: (args: { wallet: Address; owners: Address[]; threshold: bigint }, { to }: MeaningContext): Action[] => [
    {
      kind: 'power',
      scope: 'module',
      holders: args.owners,
      sentence: [
        ...phrase`Support a recovery at ${to} that hands ${args.wallet} to ${args.threshold} of these owners: `,
        ...listOf(args.owners),
      ],
    },
  ],
}

/** Candide's module, which Safe publishes. The recovery of Safe{Wallet} is a Zodiac Delay. */
export const socialRecovery: Protocol = {
  functions: ofFamily('recovery', 'the social recovery module', [
    fn('addGuardianWithThreshold(address guardian, uint256 threshold)', {
      actions: ({ guardian, threshold }, { to }) =>
        grants('module', phrase`Make ${guardian} a guardian at ${to}: ${quorum(threshold)}`, guardian),
    }),
    fn('revokeGuardianWithThreshold(address prevGuardian, address guardian, uint256 threshold)', {
      // It also sets the threshold, and may lower it. Only the last guardian leaves one of 0.
      actions: ({ guardian, threshold }, { to }) => [
        ...revokes(phrase`Remove the guardian ${guardian} at ${to}`),
        ...(threshold === 0n ? [] : grants('module', phrase`At ${to}, ${quorum(threshold)}`)),
      ],
    }),
    fn('changeThreshold(uint256 threshold)', {
      on: ['recovery'],
      actions: ({ threshold }, { to }) => grants('module', phrase`Change the rule of ${to}: ${quorum(threshold)}`),
    }),
    fn(`confirmRecovery(${RECOVERY}, bool execute)`, recovers),
    fn(`multiConfirmRecovery(${RECOVERY}, (address signer, bytes signature)[] signatures, bool execute)`, recovers),
    fn(`executeRecovery(${RECOVERY})`, recovers),
    fn('finalizeRecovery(address wallet)', {
      actions: ({ wallet }, { to }) =>
        grants('module', phrase`Finish the recovery that waits at ${to}, which replaces every owner of ${wallet}`),
    }),
    fn('cancelRecovery()', { actions: (_, { to }) => revokes(phrase`Cancel the recovery that waits at ${to}`) }),
    fn('invalidateNonce()', {
      on: ['recovery'],
      actions: (_, { to }) => revokes(phrase`Void what guardians have confirmed so far at ${to}`),
    }),
  ]),
}
