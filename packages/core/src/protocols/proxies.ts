import type { Address, Hex } from 'viem'
import type { Action } from './actions.js'
import { event, fn, type InnerCalls, innerCall, type Protocol } from './define.js'
import { phrase } from './phrase.js'

const upgrade = (proxy: Address, implementation: Address): Action[] => [
  {
    kind: 'upgrade',
    contract: proxy,
    implementation,
    sentence: phrase`Replace the code of ${proxy} with that of ${implementation}`,
  },
]

const thenCalls = (from: Address, proxy: Address, data: Hex): InnerCalls | undefined =>
  data === '0x' ? undefined : { from, calls: [innerCall(proxy, 0n, data)] }

const upgradeEvent = {
  effects: (args: { implementation: Address }, log: { contract: Address }) =>
    upgrade(log.contract, args.implementation),
}

/** Upgrades of a proxy, made on it or through its ProxyAdmin. */
export const proxies: Protocol = {
  functions: [
    fn('upgradeTo(address implementation)', {
      actions: ({ implementation }, call) => upgrade(call.to, implementation),
    }),
    fn('upgradeToAndCall(address implementation, bytes data)', {
      actions: ({ implementation }, call) => upgrade(call.to, implementation),
      inner: ({ data }, call) => thenCalls(call.from, call.to, data),
    }),
    fn('upgrade(address proxy, address implementation)', {
      actions: ({ proxy, implementation }) => upgrade(proxy, implementation),
    }),
    fn('upgradeAndCall(address proxy, address implementation, bytes data)', {
      actions: ({ proxy, implementation }) => upgrade(proxy, implementation),
      inner: ({ proxy, data }, call) => thenCalls(call.to, proxy, data),
    }),
  ],
  events: [
    event('Upgraded(address indexed implementation)', upgradeEvent),
    event('Upgraded(address implementation)', upgradeEvent),
    event('BeaconUpgraded(address indexed implementation)', upgradeEvent),
  ],
}
