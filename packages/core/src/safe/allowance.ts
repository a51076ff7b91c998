import { type Address, encodeFunctionData, type Hex, parseAbi, zeroAddress } from 'viem'
import { SAFE_MODULES } from './modules.js'

/** Every version of Safe's allowance module has this interface. Token zero is the coin. */
export const allowanceAbi = parseAbi([
  'function addDelegate(address delegate)',
  'function setAllowance(address delegate, address token, uint96 amount, uint16 resetTimeMin, uint32 resetBaseMin)',
  'function resetAllowance(address delegate, address token)',
  'function deleteAllowance(address delegate, address token)',
  'function removeDelegate(address delegate, bool removeAllowances)',
  'function executeAllowanceTransfer(address safe, address token, address to, uint96 amount, address paymentToken, uint96 payment, address delegate, bytes signature)',
  'function getDelegates(address safe, uint48 start, uint8 pageSize) view returns (address[] delegates, uint48 next)',
  'function getTokens(address safe, address delegate) view returns (address[])',
  'function getTokenAllowance(address safe, address delegate, address token) view returns (uint256[5])',
  'event ExecuteAllowanceTransfer(address indexed safe, address delegate, address token, address to, uint96 value, uint16 nonce)',
])

export interface AllowanceModule {
  address: Address
  version: string
  /** The oldest Safe that it works with. */
  leastSafe: string
  /** Some of the chains on which Safe{Wallet} uses it. */
  chainIds: readonly string[]
}

const LISTED_ON: Record<Address, readonly string[]> = {
  '0xCFbFaC74C26F8647cBDb8c5caf80BB5b32E43134': ['1', '56', '100', '8453', '42220', '534352', '11155111'],
  '0x1Fb403834C911eB98d56E74F5182b0d64C3b3b4D': ['137', '43114'],
  '0xAA46724893dedD72658219405185Fb0Fc91e091C': ['10', '100', '130', '137', '8453', '42161'],
}

/** The newest first. */
export const ALLOWANCE_MODULES: readonly AllowanceModule[] = SAFE_MODULES.filter(
  ([, , , family]) => family === 'allowance',
)
  .map(([address, , version]) => ({
    address,
    version,
    leastSafe: version === '1.0.0' ? '1.1.1' : '1.0.0',
    chainIds: LISTED_ON[address] ?? [],
  }))
  .reverse()

/** A payment out of a delegate's limit. */
export interface Spend {
  module: Address
  safe: Address
  delegate: Address
  token: Address
  to: Address
  amount: bigint
}

/** The delegate sends it, with an empty signature, which every version takes. So nothing in it prevents a repeat. */
export const encodeSpend = ({ safe, token, to, amount, delegate }: Spend): Hex =>
  encodeFunctionData({
    abi: allowanceAbi,
    functionName: 'executeAllowanceTransfer',
    args: [safe, token, to, amount, zeroAddress, 0n, delegate, '0x'],
  })
