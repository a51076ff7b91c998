import type { Run } from '../../command-line/declare.js'
import { selectStored } from '../../command-line/select.js'
import { badInput, cancelled } from '../../errors.js'
import { deviceOf, walletsRecord } from '../../store/wallets.js'
import { askUntilValid } from '../../view/questions.js'
import type { remove } from './index.js'

export const run: Run<typeof remove> = async (context, input) => {
  const { name, address, type } = await selectStored(context, input)
  const device = deviceOf({ type })
  if (!input.force && type !== 'private-key')
    await context.ui.confirm(`Forget ${name}? Its key stays ${device ? `on the ${device}` : 'in the wallet'}.`)
  else if (!input.force) {
    if (!context.ui.canAsk)
      throw badInput(
        `Deleting the key of ${name} needs --force.`,
        'It cannot be undone. Back it up first with `safe wallet export`.',
      )
    const message = `This deletes the key of ${address} for good. Type ${name} to go on`
    await askUntilValid(context.ui, { message, optional: true }, (answer) => {
      if (answer === '') throw cancelled('The wallet was kept.')
      if (answer !== name) throw badInput(`That is not ${name}.`, 'Enter alone keeps the wallet.')
    })
  }
  await walletsRecord.update(context.storage, ({ active, wallets }) => {
    const kept = wallets.filter((wallet) => wallet.address !== address)
    return { active: active === address ? kept[0]?.address : active, wallets: kept }
  })
  context.session.unlocked?.delete(address)
  return { message: 'Wallet removed successfully', data: { name, address } }
}
