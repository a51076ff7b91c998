import { startAnvil, startFork } from '../test/support/anvil.js'
import { startConnect } from '../test/support/connect.js'
import { deployToken } from '../test/support/contracts.js'
import { createProject } from '../test/support/developer-tools/tools.js'
import { machineOf } from '../test/support/machine.js'
import { median, PEAK_MEMORY, peakIn } from './measure.js'

const TRANSFERS = 200

export async function measure(report) {
  const chain = await startAnvil()
  const machine = await machineOf(chain)
  const safe = await chain.deploySafe()
  const token = await deployToken(chain, safe.address)
  const project = createProject()
  await project.forge('build')

  async function secondsOn({ url }) {
    const started = performance.now()
    const flags = `--rpc-url ${url} --sender ${safe.address} --unlocked --broadcast --no-storage-caching`
    const { code, output } = await project.forge(`script script/Scripts.s.sol:PayMany ${flags}`, {
      TOKEN: token.address,
    })
    if (code !== 0) throw new Error(output)
    return (performance.now() - started) / 1000
  }

  const [ours, anvils, peaks] = [[], [], []]
  for (let run = 0; run < 5; run++) {
    const fork = await startFork(chain)
    anvils.push(await secondsOn(fork))
    fork.stop()
    const endpoint = await startConnect(machine, safe.id, { env: { NODE_OPTIONS: `--require ${PEAK_MEMORY}` } })
    ours.push(await secondsOn(endpoint))
    peaks.push(peakIn((await endpoint.stop()).stderr))
    if ((await machine.json(`draft clear ${safe.id}`)).removed !== TRANSFERS) throw new Error('The draft lacks calls')
  }
  report(`\`forge script\` of ${TRANSFERS} token transfers through \`connect\``, median(ours), 's')
  report('The same', median(ours) / median(anvils), '× its time on `anvil --fork-url`', 2)
  report('The same: memory', Math.max(...peaks), 'MB', 300)
  chain.stop()
}
