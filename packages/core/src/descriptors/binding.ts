import { type Address, type Hex, hashDomain } from 'viem'
import type { AbiEntry } from '../abi/entries.js'
import { encodeType, type TypedData } from '../formats/typed-data.js'
import { type DataNode, equals, memberOf, treeOfTyped } from './data.js'
import { type Descriptor, deploymentKey, type Format } from './descriptor.js'

/** A format that is for this very contract on this very chain. */
export interface Binding<F extends Format = Format> {
  descriptor: Descriptor
  format: F
}

/** The first descriptor that has the call. */
export function bindCall(
  descriptors: readonly Descriptor[],
  { chainId, to, data }: { chainId: string; to: Address; data: Hex },
): Binding<Format & { entry: AbiEntry }> | undefined {
  const key = deploymentKey(chainId, to)
  for (const descriptor of descriptors) {
    const format = descriptor.deployments.has(key) && descriptor.calls.get(data.slice(0, 10) as Hex)
    if (format) return { descriptor, format }
  }
  return undefined
}

const domainOf = ({ types, domain }: TypedData): DataNode => treeOfTyped(types, 'EIP712Domain', domain)

/** The chain and contract that a message is signed for. Members that its types do not list are not signed. */
export function verifierOf(typed: TypedData): { chainId: string; to: Address } | undefined {
  const [chainId, contract] = ['chainId', 'verifyingContract'].map((name) => memberOf(domainOf(typed), name))
  if (chainId?.kind !== 'leaf' || !/^uint/.test(chainId.type)) return undefined
  if (contract?.kind !== 'leaf' || contract.type !== 'address') return undefined
  return { chainId: String(chainId.value), to: contract.value as Address }
}

function fitsDomain({ domain, domainSeparator }: Descriptor, typed: TypedData): boolean {
  const signed = domainOf(typed)
  const hasMembers = domain.every(([name, value]) => {
    const member = memberOf(signed, name)
    return member?.kind === 'leaf' && equals(member, value)
  })
  if (!hasMembers || domainSeparator === undefined) return hasMembers
  return domainSeparator === hashDomain(typed as unknown as Parameters<typeof hashDomain>[0])
}

/** The first descriptor that has the message's verifier, domain and exact type. */
export function bindMessage(descriptors: readonly Descriptor[], typed: TypedData): Binding | undefined {
  const verifier = verifierOf(typed)
  if (!verifier) return undefined
  const [key, type] = [deploymentKey(verifier.chainId, verifier.to), encodeType(typed)]
  for (const descriptor of descriptors) {
    const format = descriptor.deployments.has(key) && descriptor.messages.get(type)
    if (format && fitsDomain(descriptor, typed)) return { descriptor, format }
  }
  return undefined
}
