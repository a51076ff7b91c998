import type { Run } from '../../command-line/declare.js'
import { succeeded } from '../../command-line/results/succeeded.js'
import type { Context } from '../../context.js'
import { transactionNotFound } from '../../errors.js'
import { ServiceClient } from '../../network/service-client.js'
import { assertReachable } from '../../signers/reachable.js'
import { signTyped } from '../../signers/sign.js'
import { getChain } from '../../store/chains.js'
import { pendingSendKey, pendingSends } from '../../store/pending-sends.js'
import {
  entryOf,
  isDamage,
  readTransaction,
  removeDamagedTransaction,
  removeTransaction,
  type TransactionEntry,
} from '../../store/transactions.js'
import { findEntry, resolveTransaction } from '../../workflows/resolve/transactions.js'
import { chooseWallet } from '../../workflows/resolve/wallets.js'
import { confirmServiceRequest } from '../../workflows/sign/gate.js'
import { fetchTransaction } from '../../workflows/sync/fetch.js'
import type { remove } from './index.js'

async function removeFromService(context: Context, reference: string): Promise<TransactionEntry> {
  const transaction = await resolveTransaction(context, reference)
  const { chainId, safe, safeTxHash } = transaction
  const service = await ServiceClient.open(context, await getChain(context.storage, chainId))
  if (!(await fetchTransaction(service, chainId, safe, safeTxHash))) {
    throw transactionNotFound(`The service has no transaction ${safeTxHash}.`, 'Leave out --remote to forget it here.')
  }
  const wallet = await chooseWallet(context, transaction)
  await assertReachable(context, wallet)
  const question = `Sign, as ${wallet.name}, a request that the service delete ${safeTxHash}?`
  const request = await confirmServiceRequest(context, question, transaction)
  const signature = await signTyped(context, wallet, request)
  await service.send('DELETE', `/v2/multisig-transactions/${safeTxHash}/`, { signature })
  return entryOf(transaction)
}

export const run: Run<typeof remove> = async (context, input) => {
  const entry = await (input.remote ? removeFromService : findEntry)(context, input.tx)
  if (await pendingSends.read(context.storage, pendingSendKey(entry.chainId, 'execute', entry.safeTxHash)))
    context.ui.warn(
      'It may have been sent already, and can still be mined. Do not make it again until its nonce is used.',
    )
  const damage = await readTransaction(context.storage, entry).then(
    () => undefined,
    (error: unknown) => {
      if (!input.force || !isDamage(error)) throw error
      return error
    },
  )
  if (damage) context.ui.warn(damage.message)
  if (!input.remote) await context.ui.confirm(`Forget ${entry.safeTxHash}, and the signatures collected here?`)
  await (damage ? removeDamagedTransaction : removeTransaction)(context.storage, entry)
  const caution = `Signatures that others hold stay valid until nonce ${entry.nonce} is used; \`safe tx reject\` does that.`
  const data = { safeTxHash: entry.safeTxHash, remote: input.remote }
  return succeeded('Transaction removed successfully', data, [], caution)
}
