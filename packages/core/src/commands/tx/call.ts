import type { Run } from '../../command-line/declare.js'
import { proposed } from '../../command-line/results/proposed.js'
import { parseValue } from '../../formats/amounts.js'
import { encodeContractCall } from '../../workflows/propose/contract-call.js'
import { methodsToCarry } from '../../workflows/propose/methods.js'
import { openAccount, storeProposal } from '../../workflows/propose/propose.js'
import { resolveAccount } from '../../workflows/resolve/accounts.js'
import { proposalResolver } from '../../workflows/resolve/addresses.js'
import type { call } from './index.js'

export const run: Run<typeof call> = async (context, input) => {
  const account = await resolveAccount(context, input.account)
  const resolve = await proposalResolver(context, account.chain)
  const [to, value] = [await resolve(input.to, '--to'), parseValue(input.value, '--value')]
  const opened = await openAccount(context, account)
  const { entry, data } = await encodeContractCall(context, opened, to, input, resolve)
  const { signature } = entry
  const methods = methodsToCarry([{ entry, data }])
  const transaction = await storeProposal(context, opened, { to, value, data, operation: 0, methods }, input)
  return proposed(account, transaction, 'Transaction created successfully', { to, data, function: signature }, [
    ['Calls', signature],
    ['On', to],
  ])
}
