import type { Address, Hex } from 'viem'

// What an ERC-7730 descriptor says of a call or a typed message, as plain data. Values keep what was signed beside the
// descriptor's reading of it, and have no symbols or names yet: whoever shows them adds those.

export interface DescribedAmount {
  kind: 'amount'
  amount: bigint
  /** Absent for the coin, and where the descriptor names no token. */
  token?: Address
  /** By the descriptor's word if there is a `token` too. */
  isCoin?: boolean
  /** What is known of this chain's tokens and coin does not apply. */
  isOnOtherChain?: boolean
  /** Such as "Unlimited", for an amount that reaches the descriptor's threshold. */
  message?: string
  /** The descriptor's own word on the token. */
  claimed?: { symbol: string; decimals: number }
}

/** A call that the descriptor says lies in some bytes. No check has seen it. */
export interface DescribedCall {
  kind: 'call'
  data: Hex
  to?: Address
  value: bigint
  description?: Description
}

export type DescribedValue =
  /** A number, a truth value or bytes, as signed. */
  | { kind: 'plain'; text: string }
  /** A signed string. */
  | { kind: 'string'; text: string }
  /** The descriptor's reading of the value `raw`: a date, a unit or a name from an enum. */
  | { kind: 'words'; text: string; raw: string }
  | { kind: 'address'; address: Address; standsForSender?: boolean }
  | { kind: 'nft'; collection: Address; id: bigint }
  | DescribedAmount
  | DescribedCall

export interface DescribedField {
  label: string
  value: DescribedValue
  /** The value is the descriptor's own, and is not among what is signed. */
  isConstant?: boolean
}

/** In `leftOut`, the coin that is sent with the call. */
export const COIN_SENT = '@.value'

export interface Description {
  intent: string
  /** The intent with values in it. */
  sentence?: (string | DescribedValue[])[]
  /** Whose contract the descriptor says it is. */
  owner?: string
  /** The path of a file that the user gave. Absent for the bundled registry. */
  file?: string
  fields: DescribedField[]
  /** The paths of what is signed, and is in no field. */
  leftOut: string[]
  /** How many bytes follow the arguments. */
  trailingBytes?: number
  /** The arguments are not encoded in the standard way, so the contract may read them otherwise. */
  isIrregular?: boolean
  /** It hides no account and holds no calls; see `sufficiency.ts`. */
  isSufficient: boolean
  /** What the registry says, where a file says something too. A file adds to a review, and replaces nothing. */
  bundled?: Description
}

export const sourceOf = ({ file }: Pick<Description, 'file'>): string =>
  file === undefined ? 'ERC-7730 registry' : `descriptor ${file}`

/** What the registry says, whether or not a file says something too. */
export const bundledIn = (description: Description | undefined): Description | undefined =>
  description?.bundled ?? (description?.file === undefined ? description : undefined)

/** By custom these stand for the coin or the caller: nobody has their keys, and no token lives there. */
export const isPlaceholder = (address: Address): boolean => /^0x(0{36}[0-9a-f]{4}|e{40}|f{40})$/i.test(address)

/** Every description in this one, itself included. */
export const descriptionsIn = (description: Description | undefined): Description[] =>
  description
    ? [
        description,
        ...description.fields.flatMap(({ value }) => (value.kind === 'call' ? descriptionsIn(value.description) : [])),
        ...descriptionsIn(description.bundled),
      ]
    : []

/** The tokens of this chain in whose units it has amounts. */
export const tokensDescribed = (description: Description | undefined): Address[] =>
  descriptionsIn(description)
    .flatMap(({ fields }) => fields)
    .flatMap(({ value }) => (value.kind === 'amount' && value.token && !value.isOnOtherChain ? [value.token] : []))
    .filter((token) => !isPlaceholder(token))
