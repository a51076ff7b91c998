import { type Address, concatHex, getContractAddress, type Hex, keccak256, pad, toHex } from 'viem'

/** Modules of one family share their functions. */
export type ModuleFamily = 'allowance' | 'recovery' | 'delay' | 'roles' | 'other'

export interface KnownModule {
  name: string
  version: string
  family: ModuleFamily
  /** Safe publishes it, and one contract serves every Safe. Of Zodiac's, each Safe has a proxy of its own. */
  official: boolean
  /** Its publisher lists this version as faulty. */
  faulty: boolean
  /** Of a Zodiac proxy, where they are known: who sets its rules, and what it acts on. */
  owner?: Address
  target?: Address
}

type Row = [address: Address, name: string, version: string, family?: ModuleFamily, faulty?: boolean]

export const SAFE_MODULES: Row[] = [
  ['0xCFbFaC74C26F8647cBDb8c5caf80BB5b32E43134', "Safe's allowance module", '0.1.0', 'allowance'],
  ['0x1Fb403834C911eB98d56E74F5182b0d64C3b3b4D', "Safe's allowance module", '0.1.0', 'allowance'],
  ['0xAA46724893dedD72658219405185Fb0Fc91e091C', "Safe's allowance module", '0.1.1', 'allowance'],
  ['0x691f59471Bfd2B7d639DCF74671a2d648ED1E331', "Safe's allowance module", '1.0.0', 'allowance'],
  ['0x4Aa5Bf7D840aC607cb5BD3249e6Af6FC86C04897', 'Social recovery module', '0.1.0', 'recovery'],
  ['0xa581c4A4DB7175302464fF3C06380BC3270b4037', "Safe's ERC-4337 module", '0.2.0'],
  ['0x75cf11467937ce3F2f357CE24ffc3DBF8fD5c226', "Safe's ERC-4337 module", '0.3.0'],
]

const ZODIAC_MASTER_COPIES: Row[] = [
  ['0xD62129BF40CD1694b3d9D9847367783a1A4d5cB4', 'Zodiac Delay', '1.0.0', 'delay'],
  ['0xd54895B1121A2eE3f37b502F507631FA1331BED6', 'Zodiac Delay', '1.0.1', 'delay'],
  ['0x01F8cabB808D7dE0dF4202D4B60C8310d2f1339b', 'Zodiac Delay', '1.1.0', 'delay', true],
  ['0x824175b945838d127c1ca83cbce11d8e44f6df01', 'Zodiac Delay', '1.1.1', 'delay'],
  ['0x85388a8cd772b19a468F982Dc264C238856939C9', 'Zodiac Roles', '1.0.0', 'roles'],
  ['0xD8DfC1d938D7D163C5231688341e9635E9011889', 'Zodiac Roles', '1.1.0', 'roles'],
  ['0x9646fDAD06d3e24444381f44362a3B0eB343D337', 'Zodiac Roles', '2.1.0', 'roles', true],
  ['0xf2964ce6161ce0e75964fe7927ce114cb0b283d5', 'Zodiac Roles', '2.1.1', 'roles'],
  ['0x4e35DA39Fa5893a70A40Ce964F993d891E607cC0', 'Zodiac Reality (ETH)', '2.0.0'],
  ['0x7276813b21623d89BA8984B225d5792943DD7dbF', 'Zodiac Reality (ERC-20)', '2.0.0'],
  ['0x03B5eBD2CB2e3339E93774A1Eb7c8634B8C393A9', 'Zodiac Bridge', '1.0.0'],
  ['0x28CeBFE94a03DbCA9d17143e9d2Bd1155DC26D5d', 'Zodiac Optimistic Governor', '1.2.0'],
  ['0xe28c39FAC73cce2B33C4C003049e2F3AE43f77d5', 'Zodiac Governor', '1.0.0'],
  ['0x3ed380a282aDfA3460da28560ebEB2F6D967C9f5', 'Zodiac Exit (ERC-20)', '1.2.0'],
  ['0xE0eCE32Eb4BE4E9224dcec6a4FcB335c1fe05CDe', 'Zodiac Exit (ERC-721)', '1.2.0'],
]

const ZODIAC_FACTORIES = [
  '0x00000000062c52e29e8029dc2413172f6d619d85',
  '0x00000000000dc7f163742eb4abef650037b1f588',
  '0x000000000000addb49795b0f9ba5bc298cdda236',
]

const byAddress = (rows: Row[], official: boolean): Map<string, KnownModule> =>
  new Map(
    rows.map(([address, name, version, family = 'other', faulty = false]) => [
      address.toLowerCase(),
      { name, version, family, official, faulty },
    ]),
  )

const safeModules = byAddress(SAFE_MODULES, true)
const masterCopies = byAddress(ZODIAC_MASTER_COPIES, false)

export const masterCopyAt = (address: string): KnownModule | undefined => masterCopies.get(address.toLowerCase())

/** What the address alone tells. A proxy is known only by its code, or by the call that deploys it. */
export const moduleAt = (address: Address): KnownModule | undefined =>
  safeModules.get(address.toLowerCase()) ?? masterCopyAt(address)

export const isZodiacFactory = (address: Address): boolean => ZODIAC_FACTORIES.includes(address.toLowerCase())

/** The code of an ERC-1167 proxy lies either side of its master copy's address. */
const [PROXY_START, PROXY_END] = ['363d3d373d3d3d363d73', '5af43d82803e903d91602b57fd5bf3']
const PROXY_CODE = new RegExp(`^0x${PROXY_START}(\\w{40})${PROXY_END}$`, 'i')

export function moduleBehind(code: Hex): KnownModule | undefined {
  const masterCopy = PROXY_CODE.exec(code)?.[1]
  return masterCopy === undefined ? undefined : masterCopyAt(`0x${masterCopy}`)
}

/** Where a Zodiac factory puts a proxy. */
export function predictModuleAddress(factory: Address, masterCopy: Address, initializer: Hex, nonce: bigint): Address {
  const salt = keccak256(concatHex([keccak256(initializer), pad(toHex(nonce))]))
  const bytecode: Hex = `0x602d8060093d393df3${PROXY_START}${masterCopy.slice(2)}${PROXY_END}`
  return getContractAddress({ opcode: 'CREATE2', from: factory, salt, bytecode })
}

export const describeModule = ({ name, version, faulty }: KnownModule): string =>
  `${name} ${version}${faulty ? ', a FAULTY version' : ''}`
