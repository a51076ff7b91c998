import type { Address, Hex } from 'viem'
import type { AbiEntry } from '../abi/entries.js'
import type { Path } from './paths.js'

// An ERC-7730 descriptor once it is checked, with its includes merged and its references to itself resolved.

export type Constant = string | number | boolean

/** Where a value comes from: what is signed, or the descriptor. */
export type Operand = { path: Path } | { constant: Constant }

export interface TokenAmountStyle {
  format: 'tokenAmount'
  token?: Operand
  chainId?: Operand
  coinAddresses: Constant[]
  threshold?: bigint
  message: string
}

export interface CalldataStyle {
  format: 'calldata'
  callee?: Operand
  selector?: Operand
  amount?: Operand
  spender?: Operand
  chainId?: Operand
}

export interface UnitStyle {
  format: 'unit'
  base: string
  decimals: number
  hasPrefix: boolean
}

/** A field's format, with its parameters. */
export type Style =
  | { format: 'raw' | 'amount' | 'duration' | 'timestamp' | 'blockheight' }
  | { format: 'addressName'; senderAddresses: Constant[] }
  | { format: 'nftName'; collection?: Operand }
  | { format: 'enum'; names: Record<string, unknown> }
  | TokenAmountStyle
  | CalldataStyle
  | UnitStyle

export interface Field {
  label: string
  operand: Operand
  style: Style
  isHidden: boolean
  /** Values for which it is hidden. */
  ifNotIn?: Constant[]
  /** With any other value, the format does not apply. */
  mustMatch?: Constant[]
}

export interface Group {
  path?: Path
  fields: (Field | Group)[]
}

export interface Format {
  intent: string
  interpolatedIntent?: string
  fields: (Field | Group)[]
}

export interface Descriptor {
  /** Absent for the bundled registry. */
  file?: string
  owner?: string
  /** What it says of the token that its contract is. */
  token?: { symbol: string; decimals: number }
  /** Each as `deploymentKey` writes it. */
  deployments: ReadonlySet<string>
  domain: [name: string, value: Constant][]
  domainSeparator?: string
  calls: ReadonlyMap<Hex, Format & { entry: AbiEntry }>
  /** By EIP-712's `encodeType`. */
  messages: ReadonlyMap<string, Format>
}

export const deploymentKey = (chainId: string | bigint, address: Address): string =>
  `${chainId}:${address.toLowerCase()}`
