import { cpSync, readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { createMachine } from './machine.js'

/**
 * Written by the first release with anvil's public keys, under `PASSWORD`. Users hold files like these, so they are
 * never written again: a new format gets a folder of its own.
 */
export const frozenPath = (name) => fileURLToPath(new URL(`../fixtures/format-1/${name}`, import.meta.url))
export const frozenText = (name) => readFileSync(frozenPath(name), 'utf8')

export const FROZEN = {
  team: '0xeE3A570203441329791FA2AC2C912EBC9983F886',
  /** On the sandbox: 25 tokens to dave, executed. */
  paid: '0x374624567758a629a55f5425c68019a551c169cd9c61128a9908ad79079d20d3',
  /** On the sandbox: 1.5 ETH to dave, signed by alice. */
  waiting: '0x92bc4e134b748518709efa57e1d8779b4255b0ddabaca0afa5c45dcfc6af83c2',
  /** On a chain that is gone: a call with a cached ABI, whose execution was sent and never heard of again. */
  sent: '0xe9c13f72ef62b8e0530fbc894ba816fa13191c97d998546b44e63473ed8c20f1',
  message: '0xcc9490573535b6911e29c7ea0fcc12cc72670d23b3eb482ece55edfd6d51956f',
}

/** A machine whose store holds every kind of record. */
export function frozenMachine(options) {
  const machine = createMachine(options)
  cpSync(frozenPath('store'), machine.data, { recursive: true })
  return machine
}
