import { zeroAddress } from 'viem'
import type { Run } from '../../command-line/declare.js'
import { proposedChange } from '../../command-line/results/proposed.js'
import { findContract, vmOfSingleton } from '../../network/contracts.js'
import { signsChainId } from '../../safe/versions.js'
import { givenOrAsked } from '../../view/questions.js'
import { assertVersion, contractOrNone, selfCall } from '../../workflows/propose/settings-change.js'
import { openSettings, storeSettingsChange } from '../../workflows/propose/settings-proposal.js'
import { anyAddress } from '../../workflows/resolve/address-questions.js'
import type { setFallbackHandler } from './index.js'

export const run: Run<typeof setFallbackHandler> = async (context, input) => {
  const account = await openSettings(context, input)
  const { rpc } = account.live
  const { version, singleton } = account.settings
  assertVersion(account, '1.1.0', 'fallback handler')
  const versions = [signsChainId(version) ? version : '1.1.1']
  const vm = await vmOfSingleton(rpc, account.chain, singleton)
  const question = anyAddress(context, account.chain, 'The handler, official or none', [account.address])
  const handler = await givenOrAsked(context.ui, input.handler, 'The handler', question, async (text, what) =>
    text === 'official'
      ? (await findContract(rpc, account.chain, 'fallbackHandler', versions, vm)).address
      : await contractOrNone(context, account, text, what),
  )
  if (handler === zeroAddress)
    context.ui.warn('Without a handler, the Safe can neither take NFTs by safe transfer nor sign messages.')
  const call = selfCall(account.address, 'setFallbackHandler', [handler])
  const transaction = await storeSettingsChange(context, account, call)
  return proposedChange(account, transaction, 'Set fallback handler transaction created', { handler }, [
    ['Handler', handler === zeroAddress ? 'none' : handler],
  ])
}
