// For showing that something is a harm: review it, execute it without the product, and look at the chain.
import { alice } from './anvil.js'
import { exportOf } from './calls.js'
import { approvalOf, execution } from './signing.js'

/** The distinct codes of a review's warnings and dangers. */
export const alarmsOf = ({ findings }) =>
  [...new Set(findings.filter(({ level }) => level !== 'note').map(({ code }) => code))].sort()

/** A new Safe that Alice can run alone. */
export async function benchFor(chain, machine, options) {
  const safe = await chain.deploySafe({ threshold: 1, ...options })
  const fileOf = async (tx) =>
    machine.write('tx.json', exportOf(chain, safe, { nonce: await safe.read('nonce'), ...tx }))
  return {
    safe,
    review: async (tx) => machine.json(`tx review ${await fileOf(tx)} --no-abi-lookup`),
    screen: async (tx) =>
      (await machine.ok(`tx review ${await fileOf(tx)} --no-abi-lookup`)).stdout.replace(/\s+/g, ' '),
    store: async (tx) => (await machine.json(`tx import ${await fileOf(tx)}`)).safeTxHash,
    execute: (tx, gas) =>
      chain.send({ from: alice.address, to: safe.address, data: execution(tx, approvalOf(alice)), gas }),
  }
}
