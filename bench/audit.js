import { installAllowanceModule } from '../test/support/allowances.js'
import { bob, startAnvil } from '../test/support/anvil.js'
import { executeAlone, installPermit2, PERMIT2 } from '../test/support/audit.js'
import { batch, call, stranger } from '../test/support/calls.js'
import { deployToken } from '../test/support/contracts.js'
import { machineOf } from '../test/support/machine.js'
import { proxyRpc } from '../test/support/servers.js'
import { deployZodiac } from '../test/support/zodiac.js'
import { roundTrips } from './measure.js'

export async function measure(report) {
  const chain = await startAnvil()
  const counting = await proxyRpc(chain)
  const machine = await machineOf(counting)
  const safe = await chain.deploySafe({ threshold: 1 })
  const zodiac = await deployZodiac(chain)
  await installPermit2(chain)
  const limits = await installAllowanceModule(chain, '0.1.1')
  const delay = await zodiac.install('Delay', safe)
  for (const name of ['RolesV1', 'RolesV2']) await zodiac.install(name, safe)
  for (const module of [limits, stranger('module')]) await safe.change('enableModule', module)
  for (let count = 0; count < 10; count++) {
    const token = (await deployToken(chain, safe.address)).address
    const spenders = [PERMIT2, stranger(1), stranger(2), stranger(3)]
    const calls = [
      ...spenders.map((spender) => call(token, 'approve(address,uint256)', spender, 5n)),
      call(PERMIT2, 'approve(address,address,uint160,uint48)', token, stranger(4), 5n, 2 ** 40),
      call(limits, 'addDelegate(address)', bob.address),
      call(limits, 'setAllowance(address,address,uint96,uint16,uint32)', bob.address, token, 5n, 1440, 0),
    ]
    await executeAlone(chain, safe, batch(calls))
  }
  await executeAlone(chain, safe, call(delay, 'enableModule(address)', bob.address))
  const queuing = call(delay, 'execTransactionFromModule(address,uint256,bytes,uint8)', bob.address, 1n, '0x', 0)
  await chain.send({ from: bob.address, ...queuing })

  const line = `account audit ${safe.id}`
  const { complete, modules, approvals } = await machine.json(line)
  if (!complete || modules.length !== 5 || approvals.length !== 50) throw new Error('The audit missed something')
  const { length } = await roundTrips(machine, counting, line)
  report('`account audit` with 5 modules and 50 approvals', length, 'round trips', 8)
  for (const server of [counting, chain]) server.stop()
}
