import { type Address, type Hex, zeroAddress } from 'viem'
import type { AbiValue } from '../abi/decode.js'
import type { DecodedCall } from '../review/decode/calls.js'
import { addressInWord } from '../safe/slots.js'
import type { Asset } from '../safe/transfers.js'

export interface Transfer {
  kind: 'transfer'
  asset: Asset
  from: Address
  to: Address
  amount: bigint
}

export interface Approval {
  kind: 'approval'
  token: Address
  spender: Address
  /** `all` is every NFT of a collection, and 0 takes an approval back. */
  amount: bigint | 'all'
  /** For one NFT. */
  id?: bigint
  adds?: boolean
  /** Nothing shows that the token is no NFT, for which an amount of 0 would be an id. */
  mayBeNft?: boolean
}

export type SettingChange =
  | { kind: 'owners'; safe: Address; added?: Address; removed?: Address; threshold?: bigint }
  | { kind: 'module'; safe: Address; module: Address; enabled: boolean }
  | {
      kind: 'slot'
      safe: Address
      setting: 'singleton' | 'guard' | 'moduleGuard' | 'fallbackHandler'
      address: Address
    }

/** What a decoded call means. Findings, totals and the words on the screen all come from these. */
export type Action =
  | Transfer
  | Approval
  | SettingChange
  | { kind: 'control'; contract: Address; what: string; holder?: Address }
  | { kind: 'upgrade'; contract: Address; implementation: Address }
  | { kind: 'extension'; safe: Address; contract: Address }
  | { kind: 'message'; safe: Address; message: Hex }
  | { kind: 'vault'; vault: Address; verb: string; amount: bigint; receiver: Address }

export interface Circumstances {
  /** ERC-20 and ERC-721 share two selectors. */
  isNft(token: Address): boolean | undefined
  /** Where an official migration library leads. */
  addressOf(role: 'singleton' | 'singletonL2' | 'fallbackHandler', library: DecodedCall['library']): Address | undefined
}

export const isUnlimited = ({ amount }: Approval): boolean =>
  amount === 'all' || amount === 2n ** 96n - 1n || amount >= 2n ** 128n - 1n

interface Arguments {
  address(index: number): Address
  number(index: number): bigint
  raw: readonly AbiValue[]
}

function tokenActions(
  signature: string,
  { to: token, actor }: DecodedCall,
  { address, number, raw }: Arguments,
  { isNft }: Circumstances,
): Action[] | undefined {
  const moves = (asset: Asset, amount: bigint, from = address(0), to = address(1)): Transfer => ({
    kind: 'transfer',
    asset,
    from,
    to,
    amount,
  })
  const approves = (spender: Address, amount: Approval['amount'], more: Partial<Approval> = {}): Approval => ({
    kind: 'approval',
    token,
    spender,
    amount,
    ...more,
  })
  if (signature.startsWith('permit(address,(')) {
    const [details, spender] = raw[1] as [AbiValue[], Address]
    const all = (signature.includes('[]') ? details : [details]) as [Address, bigint][]
    return all.map(([permitted, amount]) => approves(spender, amount, { token: permitted }))
  }
  switch (signature) {
    case 'transfer(address,uint256)':
      return [moves({ standard: 'erc20', token }, number(1), actor, address(0))]
    case 'transferFrom(address,address,uint256)':
      return [
        isNft(token)
          ? moves({ standard: 'erc721', token, id: number(2) }, 1n)
          : moves({ standard: 'erc20', token }, number(2)),
      ]
    case 'transferFrom(address,address,uint160,address)':
      return [moves({ standard: 'erc20', token: address(3) }, number(2))]
    case 'safeTransferFrom(address,address,uint256)':
    case 'safeTransferFrom(address,address,uint256,bytes)':
      return [moves({ standard: 'erc721', token, id: number(2) }, 1n)]
    case 'safeTransferFrom(address,address,uint256,uint256,bytes)':
      return [moves({ standard: 'erc1155', token, id: number(2) }, number(3))]
    case 'safeBatchTransferFrom(address,address,uint256[],uint256[],bytes)':
      return (raw[2] as bigint[]).map((id, index) =>
        moves({ standard: 'erc1155', token, id }, (raw[3] as bigint[])[index] ?? 0n),
      )
    case 'approve(address,uint256)':
      return [
        isNft(token)
          ? approves(address(0), address(0) === zeroAddress ? 0n : 1n, { id: number(1) })
          : approves(address(0), number(1), { mayBeNft: isNft(token) === undefined }),
      ]
    case 'increaseAllowance(address,uint256)':
    case 'increaseApproval(address,uint256)':
      return [approves(address(0), number(1), { adds: true })]
    case 'setApprovalForAll(address,bool)':
      return [approves(address(0), raw[1] ? 'all' : 0n)]
    case 'approve(address,address,uint160,uint48)':
      return [approves(address(1), number(2), { token: address(0) })]
    case 'permit(address,address,uint256,uint256,uint8,bytes32,bytes32)':
      return [approves(address(1), number(2))]
    case 'permit(address,address,uint256,uint256,bool,uint8,bytes32,bytes32)':
      return [approves(address(1), raw[4] ? 2n ** 256n - 1n : 0n)]
    case 'deposit(uint256,address)':
    case 'mint(uint256,address)':
    case 'withdraw(uint256,address,address)':
    case 'redeem(uint256,address,address)':
      return [
        { kind: 'vault', vault: token, verb: signature.replace(/\(.*/, ''), amount: number(0), receiver: address(1) },
      ]
    default:
      return undefined
  }
}

function safeActions(
  name: string,
  step: DecodedCall,
  { address, number, raw }: Arguments,
  { addressOf }: Circumstances,
): Action[] | undefined {
  const safe = step.operation === 1 ? step.actor : step.to
  const sets = (
    setting: 'singleton' | 'guard' | 'moduleGuard' | 'fallbackHandler',
    value: Address = zeroAddress,
  ): Action => ({ kind: 'slot', safe, setting, address: value })
  switch (name) {
    case 'addOwnerWithThreshold':
      return [{ kind: 'owners', safe, added: address(0), threshold: number(1) }]
    case 'removeOwner':
      return [{ kind: 'owners', safe, removed: address(1), threshold: number(2) }]
    case 'swapOwner':
      return [{ kind: 'owners', safe, removed: address(1), added: address(2) }]
    case 'changeThreshold':
      return [{ kind: 'owners', safe, threshold: number(0) }]
    case 'enableModule':
      return [{ kind: 'module', safe, module: address(0), enabled: true }]
    case 'disableModule':
      return [{ kind: 'module', safe, module: address(1), enabled: false }]
    case 'setGuard':
      return [sets('guard', address(0))]
    case 'setModuleGuard':
      return [sets('moduleGuard', address(0))]
    case 'setFallbackHandler':
      return [sets('fallbackHandler', address(0))]
    case 'changeMasterCopy':
    case 'migrateToL2':
    case 'setupToL2':
      return [sets('singleton', address(0))]
    case 'migrateFromV111':
      return [sets('singleton', address(0)), sets('fallbackHandler', address(1))]
    case 'migrateSingleton':
    case 'migrateL2Singleton':
    case 'migrateWithFallbackHandler':
    case 'migrateL2WithFallbackHandler':
      return [
        sets('singleton', addressOf(name.includes('L2') ? 'singletonL2' : 'singleton', step.library)),
        ...(name.endsWith('Handler') ? [sets('fallbackHandler', addressOf('fallbackHandler', step.library))] : []),
      ]
    case 'setSafeMethod':
    case 'setDomainVerifier':
      return [{ kind: 'extension', safe, contract: addressInWord(raw[1] as Hex) }]
    case 'signMessage':
      return [{ kind: 'message', safe, message: raw[0] as Hex }]
    default:
      return undefined
  }
}

function controlActions(
  name: string,
  { to: contract, actor }: DecodedCall,
  { address, raw }: Arguments,
): Action[] | undefined {
  const control = (what: string, holder?: Address, of = contract): Action[] => [
    { kind: 'control', contract: of, what, holder },
  ]
  const role = (): string => (/^0x0+$/.test(String(raw[0])) ? 'the admin role' : `the role ${raw[0]}`)
  switch (name) {
    case 'transferOwnership':
    case 'setOwner':
      return control('ownership', address(0))
    case 'acceptOwnership':
      return control('ownership', actor)
    case 'renounceOwnership':
      return control('ownership')
    case 'grantRole':
      return control(role(), address(1))
    case 'revokeRole':
    case 'renounceRole':
      return control(`${role()}, held by ${address(1)},`)
    case 'beginDefaultAdminTransfer':
    case 'setPendingAdmin':
    case 'changeAdmin':
      return control('the admin role', address(0))
    case 'changeProxyAdmin':
      return control('the admin role', address(1), address(0))
    case 'upgradeTo':
    case 'upgradeToAndCall':
      return [{ kind: 'upgrade', contract, implementation: address(0) }]
    case 'upgrade':
    case 'upgradeAndCall':
      return [{ kind: 'upgrade', contract: address(0), implementation: address(1) }]
    default:
      return undefined
  }
}

/** What the call's function does, if it is a built-in one with a known meaning. */
export function functionActions(step: DecodedCall, circumstances: Circumstances): Action[] {
  if (!step.decoding || step.abiSource) return []
  const { entry, args: raw } = step.decoding
  const args: Arguments = { raw, address: (index) => raw[index] as Address, number: (index) => raw[index] as bigint }
  return (
    tokenActions(entry.signature, step, args, circumstances) ??
    safeActions(entry.name, step, args, circumstances) ??
    controlActions(entry.name, step, args) ??
    []
  )
}

/** The coin that goes with a call. A delegatecall carries none. */
export const coinActions = ({ operation, value, actor, to }: DecodedCall): Transfer[] =>
  operation === 0 && value > 0n
    ? [{ kind: 'transfer', asset: { standard: 'coin' }, from: actor, to, amount: value }]
    : []

export const tokenOf = (action: Action): Address | undefined =>
  action.kind === 'approval'
    ? action.token
    : action.kind === 'transfer' && action.asset.standard !== 'coin'
      ? action.asset.token
      : undefined

export interface Total {
  asset: Asset
  amount: bigint
}

/** Sums by asset, in the order of first appearance. */
export function totalsOf(entries: readonly Total[]): Total[] {
  const totals = new Map<string, Total>()
  for (const { asset, amount } of entries) {
    const key = Object.values(asset).join()
    totals.set(key, { asset, amount: amount + (totals.get(key)?.amount ?? 0n) })
  }
  return [...totals.values()]
}
