import type { Run } from '../../command-line/declare.js'
import { badInput } from '../../errors.js'
import { ServiceClient } from '../../network/service-client.js'
import { assertReachable } from '../../signers/reachable.js'
import { signTyped } from '../../signers/sign.js'
import { givenOrAsked } from '../../view/questions.js'
import { openLiveAccount } from '../../workflows/propose/propose.js'
import { oneOfAddresses } from '../../workflows/resolve/address-questions.js'
import { resolveAddress } from '../../workflows/resolve/addresses.js'
import { chooseWallet } from '../../workflows/resolve/wallets.js'
import { confirmServiceRequest } from '../../workflows/sign/gate.js'
import { delegationsOf } from '../../workflows/sync/delegates.js'
import type { remove } from './index.js'

export const run: Run<typeof remove> = async (context, input) => {
  const target = await openLiveAccount(context, input.account)
  const { chain } = target
  const service = await ServiceClient.open(context, chain)
  const wallet = await chooseWallet(context, chain)
  await assertReachable(context, wallet)
  const endable = (await delegationsOf(service, target)).filter((each) =>
    [each.delegate, each.delegator].includes(wallet.address),
  )
  const which = oneOfAddresses(context, chain, "The delegate's address", [
    ...new Set(endable.map((each) => each.delegate)),
  ])
  const delegate = await givenOrAsked(context.ui, input.address, '--address', which, async (text, what) => {
    const address = await resolveAddress(context, chain, text, what)
    if (endable.some((each) => each.delegate === address)) return address
    throw badInput(
      `${wallet.name} has no delegation to ${address} to end.`,
      'See `safe delegate list`. Only the owner who gave it, or the delegate, can.',
    )
  })
  const mine = endable.filter((each) => each.delegate === delegate)
  const question = `Sign, as ${wallet.name}, that ${delegate} may no longer propose${mine.some(({ safe }) => !safe) ? ' for any of those Safes' : ''}?`
  const request = await confirmServiceRequest(context, question, { chainId: chain.chainId, delegate })
  const signature = await signTyped(context, wallet, request)
  // One without a Safe removes every entry of the pair, so it goes last.
  for (const { delegator, safe } of mine.toSorted((a, b) => Number(!a.safe) - Number(!b.safe))) {
    await service.send('DELETE', `/v2/delegates/${delegate}/`, { delegator, safe, signature })
  }
  return { message: 'Delegate removed successfully', data: { delegate } }
}
