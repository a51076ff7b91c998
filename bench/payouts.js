import { startAnvil } from '../test/support/anvil.js'
import { stranger } from '../test/support/calls.js'
import { deployToken } from '../test/support/contracts.js'
import { machineOf } from '../test/support/machine.js'
import { peakMegabytes, seconds } from './measure.js'

export async function measure(report) {
  const chain = await startAnvil()
  const [machine, safe] = await Promise.all([machineOf(chain), chain.deploySafe()])
  const token = await deployToken(chain, safe.address)
  const lineFor = (count) => {
    const rows = Array.from({ length: count }, (_, index) => `${token.address},${stranger(index)},1.${index}`)
    return `tx batch ${machine.write('payouts.csv', `token_address,receiver,amount\n${rows.join('\n')}`)} ${safe.id} --nonce 0`
  }
  report('`tx batch` of 10,000 CSV rows', await seconds(machine, lineFor(10_000)), 's', 2)
  report('The same: memory', await peakMegabytes(machine, lineFor(10_000)), 'MB', 300)
  report('`tx batch` of 50,000 CSV rows', await seconds(machine, lineFor(50_000)), 's')
  chain.stop()
}
