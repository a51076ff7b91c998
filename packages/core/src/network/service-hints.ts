import type { Context } from '../context.js'
import { unlessNetworkFails } from '../errors.js'
import { readExecutedTransaction, readItems } from '../formats/service.js'
import type { Proposal } from '../safe/proposal.js'
import type { Chain } from '../store/chains.js'
import type { ExecutionHint } from './outcomes.js'
import { ServiceClient } from './service-client.js'

const SECONDS = 4
const MOST_ITEMS = 200

/** Where the service says that one Safe's nonces were used. Whatever it fails to say in time is done without. */
export async function fetchExecutionHints(
  context: Context,
  chain: Chain,
  proposals: readonly Proposal[],
): Promise<ExecutionHint[]> {
  const byNonce = proposals.toSorted((a, b) => Number(a.tx.nonce - b.tx.nonce))
  const [first, last] = [byNonce[0], byNonce.at(-1)]
  if (!first || !last) return []
  const items: unknown[] = []
  await ServiceClient.within(context, chain, SECONDS, async (service) => {
    if (first === last) items.push(await service.get(`/v2/multisig-transactions/${first.safeTxHash}/`))
    if (hintsIn(items, first).length > 0) return
    const range = `nonce__gte=${first.tx.nonce}&nonce__lte=${last.tx.nonce}`
    const path = `/v2/safes/${first.safe}/multisig-transactions/?executed=true&${range}&limit=${MOST_ITEMS}`
    items.push(...(await service.list(path, MOST_ITEMS)))
  }).catch(unlessNetworkFails)
  return hintsIn(items, first).filter(({ nonce }) => proposals.some(({ tx }) => tx.nonce === nonce))
}

const hintsIn = (items: readonly unknown[], { chainId, safe }: Proposal): ExecutionHint[] =>
  readItems(items, (item) => readExecutedTransaction(item, chainId, safe)).found
