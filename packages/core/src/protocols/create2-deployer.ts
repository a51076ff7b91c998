import { type Address, getContractAddress, type Hex, keccak256, size, slice, zeroHash } from 'viem'
import { parseSignature } from '../abi/entries.js'
import { plural } from '../view/layout.js'
import type { Creation } from './actions.js'
import { fn, type KnownCall } from './define.js'
import { type Phrase, phrase } from './phrase.js'

/** The one that Foundry uses. A transaction that anyone can send puts it at this address on any chain. */
export const CREATE2_DEPLOYER: Address = '0x4e59b44847b379578588920cA78FbF26c0B4956C'
/** Safe's singleton factory has the same code. */
const DEPLOYERS: readonly Address[] = [CREATE2_DEPLOYER, '0x914d7Fec6aaC8cd542e72Bca78B30650d45643d7']

export const isDeployer = (address: Address): boolean => DEPLOYERS.includes(address)

export function creationBy(creator: Address, salt: Hex, code: Hex, value: bigint): Creation {
  const address = getContractAddress({ opcode: 'CREATE2', from: creator, salt, bytecode: code })
  return { kind: 'creation', address, creator, code, value, sentence: phrase`Deploy a contract at ${address}` }
}

/** What to compare with a build of one's own. */
const codeRemark = (code: Hex, salt: Hex): Phrase =>
  phrase`Its creation code has ${plural(size(code), 'byte')} and the hash ${keccak256(code)}. The salt is ${salt === zeroHash ? '0' : salt}.`

const create2 = fn('create2(bytes32 salt, bytes code)', {
  actions: ({ salt, code }, { to, value }) => [creationBy(to, salt, code, value)],
  remark: ({ salt, code }) => codeRemark(code, salt),
  unknown: () => phrase`This deploys a contract, whose code was not examined.`,
})

/** A deployer has no functions: whatever its calldata looks like, it is a salt and then creation code. */
export function deployerCall(data: Hex): KnownCall | undefined {
  if (size(data) < 32) return undefined
  const [salt, code] = [slice(data, 0, 32), `0x${data.slice(66)}` as const]
  const decoding = { entry: parseSignature(create2.signature), args: [salt, code], exact: true }
  return { decoding, definition: create2, args: { salt, code } }
}
