import type { CommandResult, Input } from '../../command-line/declare.js'
import { proposed } from '../../command-line/results/proposed.js'
import type { Context } from '../../context.js'
import { predecessorOf } from '../../safe/abi.js'
import { openLiveAccount, storeProposal } from '../../workflows/propose/propose.js'
import { assertCanJoin, assertIsOwner, selfCall } from '../../workflows/propose/settings-change.js'
import { resolveAddress } from '../../workflows/resolve/addresses.js'
import type { swapOwner } from './index.js'

export async function run(context: Context, input: Input<typeof swapOwner>): Promise<CommandResult> {
  const target = await openLiveAccount(context, input.account)
  const { owners } = target.live.safe
  const oldOwner = await resolveAddress(context, target.chain, input.oldOwner, 'The old owner')
  const newOwner = await resolveAddress(context, target.chain, input.newOwner, 'The new owner')
  assertIsOwner(target, oldOwner)
  assertCanJoin(target.chain, newOwner, owners, target.address)
  const call = selfCall(target.address, 'swapOwner', [predecessorOf(owners, oldOwner), oldOwner, newOwner])
  return proposed(
    target,
    await storeProposal(context, target, call, input),
    'Swap owner transaction created',
    { oldOwner, newOwner },
    [
      ['Removes', oldOwner],
      ['New owner', newOwner],
    ],
  )
}
