import type { Run } from '../../command-line/declare.js'
import { badInput, quote } from '../../errors.js'
import { ServiceClient } from '../../network/service-client.js'
import { assertReachable } from '../../signers/reachable.js'
import { signTyped } from '../../signers/sign.js'
import { openLiveAccount } from '../../workflows/propose/propose.js'
import { resolveAddress } from '../../workflows/resolve/addresses.js'
import { assertOwner, chooseWallet } from '../../workflows/resolve/wallets.js'
import { confirmServiceRequest } from '../../workflows/sign/gate.js'
import type { add } from './index.js'

function parseExpiry(text: string): string {
  const time = /^\d{4}-\d\d-\d\d/.test(text) ? Date.parse(text) : Number.NaN
  if (!(time > Date.now()))
    throw badInput(`--expires is not a date in the future: ${quote(text)}.`, 'Write it like 2030-01-31.')
  return new Date(time).toISOString()
}

export const run: Run<typeof add> = async (context, input) => {
  const expiryDate = input.expires === undefined ? undefined : parseExpiry(input.expires)
  const { chain, address: safe, live } = await openLiveAccount(context, input.account)
  const service = await ServiceClient.open(context, chain)
  const delegate = await resolveAddress(context, chain, input.address, '--address')
  const wallet = await chooseWallet(context, chain)
  await assertOwner(context, wallet, live.safe.owners)
  await assertReachable(context, wallet)
  const question = `Sign, as ${wallet.name}, that ${delegate} may propose transactions?`
  const request = await confirmServiceRequest(context, question, { chainId: chain.chainId, delegate })
  const data = { delegate, delegator: wallet.address, safe, label: input.label, expiryDate }
  const signature = await signTyped(context, wallet, request)
  await service.send('POST', '/v2/delegates/', { ...data, signature })
  return { message: 'Delegate added successfully', data }
}
