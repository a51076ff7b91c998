import type { Run } from '../../command-line/declare.js'
import { FIELD_OPTIONS } from '../../command-line/parameters.js'
import { proposed } from '../../command-line/results/proposed.js'
import { readFieldFlags } from '../../command-line/safe-flags.js'
import { parseValue } from '../../formats/amounts.js'
import { parseHex } from '../../formats/values.js'
import { formatCoin } from '../../view/amounts.js'
import { askUntilValid, givenOrAsked, type Reader } from '../../view/questions.js'
import { openAccount, storeProposal } from '../../workflows/propose/propose.js'
import { resolveAccount } from '../../workflows/resolve/accounts.js'
import { anyAddress } from '../../workflows/resolve/address-questions.js'
import { proposalResolver } from '../../workflows/resolve/addresses.js'
import type { create } from './index.js'

export const run: Run<typeof create> = async (context, input) => {
  const account = await resolveAccount(context, input.account)
  const { ui, options } = context
  const resolve = await proposalResolver(context, account.chain)
  const to = await givenOrAsked(ui, input.to, '--to', anyAddress(context, account.chain, 'To'), resolve)
  const isGuided = input.to === undefined
  // With neither a value nor data, the transaction would do nothing.
  const asksValue = isGuided || (input.data === undefined && ui.canAsk && !options.yes)
  async function field(key: 'value' | 'data', asks: boolean, read: Reader<bigint | string>): Promise<string> {
    const { ask: message, fallback } = FIELD_OPTIONS[key]
    return input[key] ?? (asks ? String(await askUntilValid(ui, { message, fallback }, read)) : fallback)
  }
  const [value, data] = [await field('value', asksValue, parseValue), await field('data', isGuided, parseHex)]
  const call = await readFieldFlags({ ...input, to, value, data }, resolve)
  const transaction = await storeProposal(context, await openAccount(context, account), call, input)
  return proposed(account, transaction, 'Transaction created successfully', {}, [
    ['To', call.to],
    ['Value', formatCoin(call.value, account.chain)],
  ])
}
