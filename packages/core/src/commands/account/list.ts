import type { Run } from '../../command-line/declare.js'
import { listChains, prefixed } from '../../store/chains.js'
import { listSafes } from '../../store/safes.js'
import { indent, nextStep } from '../../view/layout.js'
import { bold, dim } from '../../view/text.js'
import { accountFields, accountOf } from '../../workflows/resolve/accounts.js'
import { formatBalance } from '../../workflows/resolve/coin.js'

const message = 'Safes retrieved'

export const run: Run = async (context) => {
  const safes = await listSafes(context.storage)
  const whenEmpty = ['No Safe is saved.', nextStep('account open'), nextStep('account create', 'Or')]
  if (safes.length === 0) return { message, data: { safes }, view: whenEmpty }
  const chains = await listChains(context.storage)
  const accounts = safes.map((saved) => accountOf(chains, saved))
  const summaries = await context.ui.progress('Reading the chains', async () =>
    (await import('../../workflows/accounts/summaries.js')).readSummaries(context, accounts),
  )
  for (const error of new Set(summaries.map((summary) => summary.error))) if (error) context.ui.warn(error)
  return {
    message,
    data: {
      safes: accounts.map((account, index) => ({
        ...accountFields(account),
        deployed: !account.saved.creation,
        ...summaries[index],
      })),
    },
    view: accounts.flatMap(({ chain, address, saved }, index) => {
      const { deployed, balance, threshold, owners, nonce, error } = summaries[index] ?? {}
      const state = deployed ? `${threshold} of ${owners?.length}, nonce ${nonce}` : 'not deployed'
      const summary =
        balance === undefined
          ? dim(error ? 'could not be read' : 'not read offline')
          : `${formatBalance(balance, chain)}, ${state}`
      return [[bold(saved.name), '  ', prefixed(chain, address)], ...indent([summary])]
    }),
  }
}
