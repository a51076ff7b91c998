import { type Address, getAddress, type Hex, parseAbi, zeroAddress } from 'viem'
import { addressInWord } from '../safe/slots.js'
import { getCode, getStorage, view } from './eth.js'
import type { Rpc } from './rpc.js'

const MOST_HOPS = 4
/** EIP-1967, EIP-1822 and ZeppelinOS. */
const IMPLEMENTATION_SLOTS: Hex[] = [
  '0x360894a13ba1a3210667c828492db98dca3e2076cc3735a920a3ca505d382bbc',
  '0xc5f16f0fcc639fa48a6947836d9850f504798523bf8c9a3a87d5876cf622bcf7',
  '0x7050c9e0f4ca769c69bd3a8ef740bc37934f8e2c036e5a723fd8ee048ed3f8c3',
]
const BEACON_SLOT = '0xa3f0ad74e5423aebfd80d3ef4346578335a9a72aeaee59ff6cb3582b35133d50'
/** EIP-1167 clones and EIP-7702 accounts. */
const ADDRESS_IN_CODE = /^0x(?:363d3d373d3d3d363d73(\w{40})5af43d82803e903d91602b57fd5bf3|ef0100(\w{40}))$/

const abi = parseAbi([
  'function implementation() view returns (address)',
  'function facetAddress(bytes4 selector) view returns (address)',
])

export interface Contract {
  address: Address
  code: Hex
}

/** A contract, and then each one whose code it runs. A diamond's facet is found for `selector`. */
export async function resolveProxies(rpc: Rpc, start: Address, selector?: Hex): Promise<Contract[]> {
  const chain: Contract[] = []
  let next: Address | undefined = start
  while (next && chain.length <= MOST_HOPS) {
    const address: Address = next
    const slot = async (key: Hex): Promise<Address> => addressInWord(await getStorage(rpc, address, key))
    const [code, facet, beacon, ...implementations] = await Promise.all([
      getCode(rpc, address),
      selector && view(rpc, { to: address, abi }, 'facetAddress', [selector]),
      ...[BEACON_SLOT, ...IMPLEMENTATION_SLOTS].map((key) => slot(key as Hex)),
    ])
    if (code === '0x') break
    chain.push({ address, code })
    const embedded = ADDRESS_IN_CODE.exec(code)?.slice(1).find(Boolean)
    const beaconed =
      beacon && beacon !== zeroAddress ? await view(rpc, { to: beacon, abi }, 'implementation') : undefined
    const candidates = [embedded ? getAddress(`0x${embedded}`) : undefined, ...implementations, beaconed, facet]
    next = candidates.find((found) => found && found !== zeroAddress && !chain.some((seen) => seen.address === found))
  }
  return chain
}
