import type { Run } from '../../command-line/declare.js'
import { addressesIn } from '../../formats/service.js'
import { connect } from '../../network/connect.js'
import { view } from '../../network/eth.js'
import { ServiceClient } from '../../network/service-client.js'
import { safeAbi } from '../../safe/abi.js'
import { getChain, prefixed } from '../../store/chains.js'
import { nextStep } from '../../view/layout.js'
import { resolveAddress } from '../../workflows/resolve/addresses.js'
import { chooseWallet } from '../../workflows/resolve/wallets.js'
import type { find } from './index.js'

export const run: Run<typeof find> = async (context, input) => {
  const chain = await getChain(context.storage, input.chainId)
  const owner =
    input.owner === undefined
      ? (await chooseWallet(context, chain)).address
      : await resolveAddress(context, chain, input.owner, 'The owner')
  const [service, rpc] = [await ServiceClient.open(context, chain), await connect(context, chain)]
  const claimed = addressesIn(await service.listWithProgress(`/v2/owners/${owner}/safes/?limit=200`), 'address')
  const read = await Promise.all(
    [...new Set(claimed)].map(async (address) => {
      const [owners, threshold] = await Promise.all([
        view(rpc, { to: address, abi: safeAbi }, 'getOwners'),
        view(rpc, { to: address, abi: safeAbi }, 'getThreshold'),
      ])
      return { address, eip3770: prefixed(chain, address), owners: owners ?? [], threshold: Number(threshold) }
    }),
  )
  const safes = read.filter(({ owners }) => owners.includes(owner))
  const leftOut = read.filter((safe) => !safes.includes(safe)).map(({ address }) => address)
  for (const address of leftOut) context.ui.warn(`The service lists ${address}, but on chain it has no such owner.`)
  const lines = safes.map(({ eip3770, owners, threshold }) => `${eip3770}  ${threshold} of ${owners.length}`)
  const caution = 'Anyone can make you an owner of their Safe. Open only those that you know.'
  const listing = [...lines, '', caution, nextStep('account open <address> --name <name>')]
  return {
    message: 'Safes found',
    data: { owner, safes, leftOut },
    view: lines.length > 0 ? listing : [`The service knows no Safe of ${owner} on ${chain.name}.`],
  }
}
