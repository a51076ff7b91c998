import type { Hex } from 'viem'
import { delegationIn } from '../../network/proxies.js'
import type { SafeSettings } from '../../network/safe-state.js'
import { contractAt, isHandler, isSingleton } from '../../safe/deployments.js'
import type { Chain } from '../../store/chains.js'

/** Safe's proxies of 1.0.0, of 1.1.1 to 1.4.1, and of 1.5.0, up to the compiler's metadata, which no jump reaches. */
const PROXIES = [
  '0x608060405273ffffffffffffffffffffffffffffffffffffffff600054163660008037600080366000845af43d6000803e6000811415603d573d6000fd5b3d6000f3fe',
  '0x608060405273ffffffffffffffffffffffffffffffffffffffff600054167fa619486e0000000000000000000000000000000000000000000000000000000060003514156050578060005260206000f35b3660008037600080366000845af43d6000803e60008114156070573d6000fd5b3d6000f3fe',
  '0x608060405260005463a619486e60003560e01c14156024578060601b606c5260206060f35b3660008037600080366000845af43d6000803e806040573d6000fd5b3d6000f3fe',
]

/** Any contract can answer as a Safe and name an official singleton, and still have functions of its own. */
export function isSafeProxy(chain: Chain, code: Hex, { singleton }: SafeSettings): boolean {
  if (delegationIn(code)) return false
  // Another compiler made these, and their proxies.
  const source = contractAt(chain, singleton)?.source
  return source === 'zksync' || source === 'named' || PROXIES.some((proxy) => code.startsWith(proxy))
}

/** Whether a copy has unofficial code, an unofficial handler or a module that the original lacks. */
export function hasOtherWayIn(chain: Chain, code: Hex, copy: SafeSettings, original: SafeSettings): boolean {
  const { singleton, fallbackHandler: handler, modules } = copy
  return !(
    isSafeProxy(chain, code, copy) &&
    (singleton === original.singleton || isSingleton(contractAt(chain, singleton))) &&
    (!handler || handler === original.fallbackHandler || isHandler(contractAt(chain, handler))) &&
    modules.every((module) => original.modules.includes(module))
  )
}
