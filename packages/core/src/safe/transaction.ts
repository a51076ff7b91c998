import { type Address, concatHex, type Hex, keccak256, numberToHex, pad, stringToHex, zeroAddress } from 'viem'

export type Operation = 0 | 1

export interface Call {
  to: Address
  value: bigint
  data: Hex
  /** 0 is a call; 1 is a delegatecall. */
  operation: Operation
}

export interface SafeTransaction extends Call {
  safeTxGas: bigint
  baseGas: bigint
  gasPrice: bigint
  gasToken: Address
  refundReceiver: Address
  nonce: bigint
}

/** The Safe that a signature is for. */
export interface SafeDomain {
  chainId: string
  safe: Address
  /** False for Safes up to 1.2.0. */
  signsChainId: boolean
}

export const NO_REFUND = {
  safeTxGas: 0n,
  baseGas: 0n,
  gasPrice: 0n,
  gasToken: zeroAddress,
  refundReceiver: zeroAddress,
} as const

export interface TypedField {
  name: string
  type: 'address' | 'uint256' | 'uint8' | 'bytes' | 'bytes32' | 'string'
  value: Hex | bigint | number | string
}

/** An EIP-712 struct without nesting, which is all that a Safe signs. The hash and every signer read this one value. */
export interface TypedStruct {
  name: string
  fields: readonly TypedField[]
}

export interface TypedRequest {
  domain: TypedStruct
  message: TypedStruct
  /** Not signed. It tells a wallet which network to be on where the domain does not, as up to Safe 1.2.0. */
  chainId?: string
}

/** The chain that it is for: the one that is signed, or else the one that is only named. */
export const chainIdOf = ({ domain, chainId }: TypedRequest): string | undefined =>
  domain.fields.find(({ name }) => name === 'chainId')?.value.toString() ?? chainId

export interface TypedHashes {
  domainHash: Hex
  /** The struct hash, which a Ledger calls the message hash. */
  messageHash: Hex
  /** The 66 bytes whose hash is signed. */
  preimage: Hex
  digest: Hex
}

let lastHashed: { data: Hex; hash: Hex } | undefined

/** A command checks one transaction's hash several times, and a large batch's data takes long to hash. */
function hashData(data: Hex): Hex {
  if (lastHashed?.data !== data) lastHashed = { data, hash: keccak256(data) }
  return lastHashed.hash
}

function encodeField({ type, value }: TypedField): Hex {
  if (typeof value !== 'string') return numberToHex(value, { size: 32 })
  if (type === 'string') return keccak256(stringToHex(value))
  return type === 'bytes' ? hashData(value as Hex) : pad(value as Hex)
}

function hashStruct({ name, fields }: TypedStruct): Hex {
  const typeHash = keccak256(stringToHex(`${name}(${fields.map((field) => `${field.type} ${field.name}`).join(',')})`))
  return keccak256(concatHex([typeHash, ...fields.map(encodeField)]))
}

export function hashTyped({ domain, message }: TypedRequest): TypedHashes {
  const domainHash = hashStruct(domain)
  const messageHash = hashStruct(message)
  const preimage = concatHex(['0x1901', domainHash, messageHash])
  return { domainHash, messageHash, preimage, digest: keccak256(preimage) }
}

export function domainStruct({ chainId, safe, signsChainId }: SafeDomain): TypedStruct {
  const chain: TypedField[] = signsChainId ? [{ name: 'chainId', type: 'uint256', value: BigInt(chainId) }] : []
  return { name: 'EIP712Domain', fields: [...chain, { name: 'verifyingContract', type: 'address', value: safe }] }
}

export const domainHashOf = (domain: SafeDomain): Hex => hashStruct(domainStruct(domain))

const SAFE_TX_TYPES = [
  ['to', 'address'],
  ['value', 'uint256'],
  ['data', 'bytes'],
  ['operation', 'uint8'],
  ['safeTxGas', 'uint256'],
  ['baseGas', 'uint256'],
  ['gasPrice', 'uint256'],
  ['gasToken', 'address'],
  ['refundReceiver', 'address'],
  ['nonce', 'uint256'],
] as const

export const transactionRequest = (domain: SafeDomain, tx: SafeTransaction): TypedRequest => ({
  domain: domainStruct(domain),
  message: { name: 'SafeTx', fields: SAFE_TX_TYPES.map(([name, type]) => ({ name, type, value: tx[name] })) },
})

export interface TransactionHashes {
  safeTxHash: Hex
  domainHash: Hex
  messageHash: Hex
}

export function hashTransaction(domain: SafeDomain, tx: SafeTransaction): TransactionHashes {
  const { digest, domainHash, messageHash } = hashTyped(transactionRequest(domain, tx))
  return { safeTxHash: digest, domainHash, messageHash }
}

/** Finds the form of domain under which the fields give a claimed hash, for sources that do not name the version. */
export const domainMatching = (
  claim: Hex,
  chainId: string,
  safe: Address,
  tx: SafeTransaction,
): SafeDomain | undefined =>
  [true, false]
    .map((signsChainId) => ({ chainId, safe, signsChainId }))
    .find((domain) => hashTransaction(domain, tx).safeTxHash === claim.toLowerCase())
