import { type Address, type Hex, zeroHash } from 'viem'
import { NO_STATE, type StateSource } from '../../evm/state.js'
import type { Creation } from '../../protocols/actions.js'
import type { Proposal } from '../../safe/proposal.js'
import { LocalChain, unlessTooMuch } from './local-chain.js'
import type { ConstructorProbe } from './simulation.js'

const MOST_PROBED = 20
const GAS = 30_000_000n
const SECONDS_ALONE = 5
/** Two accounts that no contract knows. */
const [SOMEONE, SOMEONE_ELSE] = [`0x${'5a'.repeat(20)}`, `0x${'a5'.repeat(20)}`] as const

/** Creation code that stands at the new address, and is called there, does what it does in a creation. */
function withConstructor(state: StateSource, { address, code, value }: Creation, caller: Address): StateSource {
  const created = address.toLowerCase()
  return {
    async account(asked) {
      if (asked === created) return { nonce: 1n, balance: 0n, code }
      return asked === caller.toLowerCase() ? { nonce: 1n, balance: value, code: '0x' } : state.account(asked)
    },
    storage: async (asked, slot) => (asked === created ? zeroHash : state.storage(asked, slot)),
  }
}

/** All the code and storage that a constructor leaves, as text to compare. `undefined` if it fails. */
async function resultOf(
  chain: LocalChain,
  creation: Creation,
  from: Address,
  origin: Address,
): Promise<string | undefined> {
  const request = { from, origin, to: creation.address, data: '0x' as Hex, value: creation.value, gas: GAS }
  const run = await chain.run(request, withConstructor(chain.state, creation, from)).catch(unlessTooMuch)
  if (run?.trace.returned === undefined) return undefined
  const { overlay, trace } = run
  const slots = [...overlay.slots].flatMap(([account, written]) =>
    [...written].filter(([, value]) => value !== zeroHash).map(([slot, value]) => account + slot + value),
  )
  const codes = trace.created.map((account) => overlay.accounts.get(account)?.code)
  return [trace.returned, ...codes, ...slots.sort()].join()
}

/** It is run again with another caller, and with another sender. What then differs is given to them. */
async function probe(chains: readonly LocalChain[], creation: Creation): Promise<ConstructorProbe | undefined> {
  const { address, creator } = creation
  for (const chain of chains) {
    const real = await resultOf(chain, creation, creator, SOMEONE)
    if (real === undefined) continue
    const differs = (other: string | undefined): boolean => other !== undefined && other !== real
    return {
      address,
      creator,
      keepsCreator: differs(await resultOf(chain, creation, SOMEONE_ELSE, SOMEONE)),
      keepsSender: differs(await resultOf(chain, creation, creator, SOMEONE_ELSE)),
    }
  }
  return undefined
}

/** Each on the first of these states that it runs on, since it may need a contract that the same batch deploys. */
export async function probeConstructors(
  chains: readonly LocalChain[],
  creations: readonly Creation[],
): Promise<ConstructorProbe[]> {
  const found: (ConstructorProbe | undefined)[] = []
  for (const creation of creations.slice(0, MOST_PROBED)) found.push(await probe(chains, creation))
  return found.filter((each) => each !== undefined)
}

/** Without a chain. Most constructors read nothing of it. */
export function probeConstructorsAlone(
  { chainId, safe }: Proposal,
  creations: readonly Creation[],
  signal: AbortSignal,
): Promise<ConstructorProbe[]> {
  const now = Date.now()
  const block = { number: 1n, timestamp: BigInt(Math.floor(now / 1000)), gasLimit: GAS }
  const setup = { chainId, block, signal, deadline: now + SECONDS_ALONE * 1000, watched: safe }
  return probeConstructors([new LocalChain(NO_STATE, setup)], creations)
}
