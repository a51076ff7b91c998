import { type Address, getAddress, type Hex, hexToBytes, parseAbi, zeroAddress } from 'viem'
import { addressInWord } from '../safe/slots.js'
import { getCode, getStorage, view } from './eth.js'
import type { Rpc } from './rpc.js'

const MOST_HOPS = 4
const MOST_FACETS = 40
const [PUSH1, PUSH32, DELEGATECALL] = [0x60, 0x7f, 0xf4]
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
  'function facetAddresses() view returns (address[])',
])

export interface Contract {
  address: Address
  code: Hex
}

/** The code that an EIP-7702 account runs. */
export function delegationIn(code: Hex): Address | undefined {
  const digits = ADDRESS_IN_CODE.exec(code)?.[2]
  return digits ? getAddress(`0x${digits}`) : undefined
}

function canDelegate(code: Hex): boolean {
  const bytes = hexToBytes(code)
  for (let index = 0; index < bytes.length; index++) {
    const opcode = bytes[index] ?? 0
    if (opcode === DELEGATECALL) return true
    if (opcode >= PUSH1 && opcode <= PUSH32) index += opcode - PUSH1 + 1
  }
  return false
}

/** A contract, and then each one whose code it runs. */
async function followImplementations(rpc: Rpc, start: Address): Promise<Contract[]> {
  const chain: Contract[] = []
  let next: Address | undefined = start
  while (next && chain.length <= MOST_HOPS) {
    const address: Address = next
    const slot = async (key: Hex): Promise<Address> => addressInWord(await getStorage(rpc, address, key))
    const [code, claimed, beacon, ...implementations] = await Promise.all([
      getCode(rpc, address),
      view(rpc, { to: address, abi }, 'implementation'),
      ...[BEACON_SLOT, ...IMPLEMENTATION_SLOTS].map((key) => slot(key as Hex)),
    ])
    if (code === '0x') break
    chain.push({ address, code })
    const embedded = ADDRESS_IN_CODE.exec(code)?.slice(1).find(Boolean)
    const beaconed =
      beacon && beacon !== zeroAddress ? await view(rpc, { to: beacon, abi }, 'implementation') : undefined
    // ERC-897. Beacons and factories name an implementation too, but do not run it.
    const declared = claimed && canDelegate(code) ? claimed : undefined
    const candidates = [embedded ? getAddress(`0x${embedded}`) : undefined, ...implementations, beaconed, declared]
    next = candidates.find((found) => found && found !== zeroAddress && !chain.some((seen) => seen.address === found))
  }
  return chain
}

/** The facets of a diamond (ERC-2535) that serve `selectors`, or else all of them. */
async function facetsOf(rpc: Rpc, to: Address, selectors: readonly Hex[] | undefined): Promise<Contract[]> {
  const named = selectors
    ? await Promise.all(selectors.map((selector) => view(rpc, { to, abi }, 'facetAddress', [selector])))
    : await view(rpc, { to, abi }, 'facetAddresses')
  const addresses = [...new Set(named)].filter((facet) => facet !== undefined).filter((facet) => facet !== zeroAddress)
  const facets = await Promise.all(
    addresses.slice(0, MOST_FACETS).map(async (address) => ({ address, code: await getCode(rpc, address) })),
  )
  return facets.filter(({ code }) => code !== '0x')
}

/** A contract, its implementations, and its facets. */
export async function resolveProxies(rpc: Rpc, start: Address, selectors?: readonly Hex[]): Promise<Contract[]> {
  const [chain, facets] = await Promise.all([followImplementations(rpc, start), facetsOf(rpc, start, selectors)])
  return [...chain, ...facets.filter((facet) => !chain.some(({ address }) => address === facet.address))]
}
