import { expect, onTestFinished, test } from 'vitest'
import { startAnvil } from '../support/anvil.js'
import { exportOf, stranger } from '../support/calls.js'
import { machineOf } from '../support/machine.js'

test.each([
  ['Abstract', 2741, 'node', false],
  ['Cronos zkEVM', 388, 'node', false],
  ['Fraxtal', 252, 'local', true],
])('%s is simulated and capped by the rules of its own machine', async (_, chainId, engine, isCapped) => {
  const chain = await startAnvil({ chainId })
  onTestFinished(() => chain.stop())
  const [machine, safe] = await Promise.all([machineOf(chain), chain.deploySafe({ threshold: 1 })])
  const review = (tx) => machine.json(`tx review ${machine.write('tx.json', exportOf(chain, safe, tx))}`)

  const payment = { to: stranger(1), value: 7n }
  expect((await review(payment)).simulation).toMatchObject({ status: 'success', engine })
  const { findings } = await review({ ...payment, safeTxGas: 20_000_000n })
  expect(findings.some(({ code }) => code === 'exceeds-gas-cap')).toBe(isCapped)
})
