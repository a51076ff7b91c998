import { type Address, zeroAddress } from 'viem'
import { SafeError } from '../../errors.js'
import { recognise } from '../../network/contracts.js'
import { call, getCode } from '../../network/eth.js'
import type { Rpc } from '../../network/rpc.js'
import { type Creation, encodeCreation, type Predictable, type Setup, setupOf } from '../../safe/creation.js'
import { contractAt, isSingleton, officialVm } from '../../safe/deployments.js'
import { addressInWord } from '../../safe/slots.js'
import { signsChainId } from '../../safe/versions.js'
import type { Chain } from '../../store/chains.js'
import type { Account } from '../resolve/accounts.js'

export const cannotRepeat = (reason: string, hint = 'Send nothing to its address on other chains.'): SafeError =>
  new SafeError('failure', `This Safe's creation cannot be repeated: ${reason}.`, hint)

export const tooOld = (version: string): SafeError =>
  cannotRepeat(
    `it was made with Safe ${version}, whose signatures name no chain, so anyone could replay its past transactions on a copy`,
  )

/** What a creation sets up, provided that this is an official Safe with nothing else installed and nobody paid. */
export function plainSetupOf(chain: Chain, creation: Predictable): Setup & { version: string } {
  const singleton = contractAt(chain, creation.singleton)
  if (!isSingleton(singleton)) throw cannotRepeat(`its singleton ${creation.singleton} is not one of Safe's`)
  if (!signsChainId(singleton.version)) throw tooOld(singleton.version)
  const setup = setupOf(creation)
  if (!setup) throw cannotRepeat('it was created with no owners and set up afterwards, so anyone could take a copy')
  const { payment, delegate, singletonL2 } = setup
  if (payment > 0n) throw cannotRepeat('its setup makes a payment, which a copy would make again from the funds there')
  const isMoveToL2 = (to: Address): boolean =>
    contractAt(chain, to)?.role === 'safeToL2Setup' &&
    singletonL2 !== undefined &&
    contractAt(chain, singletonL2)?.version === singleton.version &&
    isSingleton(contractAt(chain, singletonL2))
  if (delegate && !isMoveToL2(delegate))
    throw cannotRepeat(`its setup makes an unknown delegatecall to ${delegate}, which could do anything to a copy`)
  return { ...setup, version: singleton.version }
}

/**
 * Returns only if the chain has all that the creation uses, and its factory would put the Safe at this address. A setup
 * can succeed with a contract missing. `original` is the chain that it was first made on.
 */
export async function assertRepeatable(
  rpc: Rpc,
  { chain, address }: Account,
  creation: Creation,
  original?: { chain: Chain; rpc: Rpc },
): Promise<void> {
  const { factory, singleton } = creation
  if (original && officialVm(original.chain, factory) === 'EraVM' && !contractAt(chain, factory))
    throw cannotRepeat(`it was made on the zkSync VM, and ${chain.name} derives addresses in another way`)
  const { delegate, singletonL2, fallbackHandler } = plainSetupOf(chain, creation)

  async function faultOf([role, contract]: [string, Address | undefined]): Promise<string[]> {
    if (!contract || contract === zeroAddress) return []
    const [code, first, known] = await Promise.all([
      getCode(rpc, contract),
      original ? getCode(original.rpc, contract) : '0x',
      recognise(rpc, chain, contract),
    ])
    if (code === '0x') return [`its ${role} ${contract} is not deployed on ${chain.name}`]
    const differs = (first !== '0x' && first !== code) || (contractAt(chain, contract) && !known)
    return differs ? [`its ${role} ${contract} has other code on ${chain.name}`] : []
  }
  const used = {
    factory,
    singleton,
    'fallback handler': fallbackHandler,
    'setup contract': delegate,
    'L2 singleton': singletonL2,
  }
  const faults = (await Promise.all(Object.entries(used).map(faultOf))).flat()
  if (faults.length > 0)
    throw cannotRepeat(faults.join('; '), 'It can be, once the same contracts are at the same addresses there.')

  const result = await call(rpc, { to: factory, data: encodeCreation(creation) })
  if (!result.ok) throw cannotRepeat(`it reverts on ${chain.name}: ${result.reason}`)
  if (addressInWord(result.data) !== address) throw cannotRepeat(`on ${chain.name} it gives another address`)
}
