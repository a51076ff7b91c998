import type { Context } from '../../context.js'
import { chainOrStandIn, listChains, prefixed } from '../../store/chains.js'
import { listSafes } from '../../store/safes.js'
import { nextStep, table } from '../../view/layout.js'
import type { Outcome } from '../declare.js'
import { accountFields } from '../shared/accounts.js'

export async function run({ storage }: Context): Promise<Outcome> {
  const [safes, chains] = await Promise.all([listSafes(storage), listChains(storage)])
  const accounts = safes.map((saved) => ({
    chain: chainOrStandIn(chains, saved.chainId),
    address: saved.address,
    saved,
  }))
  const rows = accounts.map(({ chain, address, saved }) => [
    saved.name,
    prefixed(chain, address),
    saved.creation ? 'not deployed' : '',
  ])
  return {
    message: 'Safes retrieved',
    data: { safes: accounts.map((account) => ({ ...accountFields(account), deployed: !account.saved.creation })) },
    view:
      rows.length > 0
        ? table(['Name', 'Address', ''], rows)
        : ['No Safe is saved.', nextStep('account open'), nextStep('account create', 'Or')],
  }
}
