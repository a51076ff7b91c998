import type { Hex } from 'viem'
import { type AbiEntry, readEntry } from '../abi/entries.js'
import { safeAbi } from '../safe/abi.js'
import type { ContractRole } from '../safe/roles.js'

const MODULE_CALL = '(address to, uint256 value, bytes data, uint8 operation)'
const COMPOUND_CALL = '(address target, uint256 value, string signature, bytes data, uint256 eta)'
const PERMIT2_DETAILS = '(address token, uint160 amount, uint48 expiration, uint48 nonce)'

/** These mean something only at an official library's address. */
export const LIBRARY_FUNCTIONS: Partial<Record<ContractRole, readonly string[]>> = {
  multiSend: ['multiSend(bytes transactions)'],
  multiSendCallOnly: ['multiSend(bytes transactions)'],
  signMessageLib: ['signMessage(bytes message)'],
  simulateTxAccessor: [`simulate${MODULE_CALL}`],
  createCall: ['performCreate(uint256 value, bytes code)', 'performCreate2(uint256 value, bytes code, bytes32 salt)'],
  safeMigration: [
    'migrateSingleton()',
    'migrateWithFallbackHandler()',
    'migrateL2Singleton()',
    'migrateL2WithFallbackHandler()',
  ],
  safeToL2Migration: ['migrateToL2(address singleton)', 'migrateFromV111(address singleton, address handler)'],
  safeToL2Setup: ['setupToL2(address singleton)'],
}

const COMMON = [
  // Safes, their factories and their handlers
  'signMessage(bytes message)',
  `execTransactionFromModule${MODULE_CALL}`,
  `execTransactionFromModuleReturnData${MODULE_CALL}`,
  `requiredTxGas${MODULE_CALL}`,
  'simulateAndRevert(address target, bytes data)',
  'setup(address[] owners, uint256 threshold, address to, bytes data, address paymentToken, uint256 payment, address paymentReceiver)',
  'isValidSignature(bytes data, bytes signature)',
  'calculateCreateProxyWithNonceAddress(address singleton, bytes initializer, uint256 saltNonce)',
  'createProxy(address singleton, bytes initializer)',
  'createProxyWithCallback(address singleton, bytes initializer, uint256 saltNonce, address callback)',
  ...['', 'ChainSpecific'].flatMap((scope) =>
    ['', 'L2'].map(
      (layer) => `create${scope}ProxyWithNonce${layer}(address singleton, bytes initializer, uint256 saltNonce)`,
    ),
  ),
  'setSafeMethod(bytes4 selector, bytes32 method)',
  'setDomainVerifier(bytes32 domainSeparator, address verifier)',
  // ERC-20, WETH and ERC-4626
  'transfer(address to, uint256 amount)',
  'transferFrom(address from, address to, uint256 amount)',
  'approve(address spender, uint256 amount)',
  'increaseAllowance(address spender, uint256 amount)',
  'increaseApproval(address spender, uint256 amount)',
  'decreaseAllowance(address spender, uint256 amount)',
  'permit(address owner, address spender, uint256 amount, uint256 deadline, uint8 v, bytes32 r, bytes32 s)',
  'permit(address owner, address spender, uint256 nonce, uint256 expiry, bool allowed, uint8 v, bytes32 r, bytes32 s)',
  'deposit()',
  'withdraw(uint256 amount)',
  'deposit(uint256 assets, address receiver)',
  'mint(uint256 shares, address receiver)',
  'withdraw(uint256 assets, address receiver, address owner)',
  'redeem(uint256 shares, address receiver, address owner)',
  // ERC-721 and ERC-1155
  'safeTransferFrom(address from, address to, uint256 id)',
  'safeTransferFrom(address from, address to, uint256 id, bytes data)',
  'safeTransferFrom(address from, address to, uint256 id, uint256 amount, bytes data)',
  'safeBatchTransferFrom(address from, address to, uint256[] ids, uint256[] amounts, bytes data)',
  'setApprovalForAll(address operator, bool approved)',
  // Permit2
  'approve(address token, address spender, uint160 amount, uint48 expiration)',
  `permit(address owner, (${PERMIT2_DETAILS} details, address spender, uint256 sigDeadline) permit, bytes signature)`,
  `permit(address owner, (${PERMIT2_DETAILS}[] details, address spender, uint256 sigDeadline) permit, bytes signature)`,
  'transferFrom(address from, address to, uint160 amount, address token)',
  'lockdown((address token, address spender)[] approvals)',
  // Ownable, AccessControl and proxies
  'transferOwnership(address newOwner)',
  'setOwner(address newOwner)',
  'acceptOwnership()',
  'renounceOwnership()',
  'grantRole(bytes32 role, address account)',
  'revokeRole(bytes32 role, address account)',
  'renounceRole(bytes32 role, address account)',
  'beginDefaultAdminTransfer(address newAdmin)',
  'setPendingAdmin(address newAdmin)',
  'changeAdmin(address newAdmin)',
  'changeProxyAdmin(address proxy, address newAdmin)',
  'upgradeTo(address implementation)',
  'upgradeToAndCall(address implementation, bytes data)',
  'upgrade(address proxy, address implementation)',
  'upgradeAndCall(address proxy, address implementation, bytes data)',
  // OpenZeppelin's and Compound's timelocks
  'schedule(address target, uint256 value, bytes data, bytes32 predecessor, bytes32 salt, uint256 delay)',
  'scheduleBatch(address[] targets, uint256[] values, bytes[] payloads, bytes32 predecessor, bytes32 salt, uint256 delay)',
  'execute(address target, uint256 value, bytes data, bytes32 predecessor, bytes32 salt)',
  'executeBatch(address[] targets, uint256[] values, bytes[] payloads, bytes32 predecessor, bytes32 salt)',
  'cancel(bytes32 id)',
  'updateDelay(uint256 delay)',
  `queueTransaction${COMPOUND_CALL}`,
  `executeTransaction${COMPOUND_CALL}`,
  // Errors
  'error ERC20InsufficientBalance(address sender, uint256 balance, uint256 needed)',
  'error ERC20InsufficientAllowance(address spender, uint256 allowance, uint256 needed)',
  'error ERC20InvalidReceiver(address receiver)',
  'error ERC721InsufficientApproval(address operator, uint256 id)',
  'error OwnableUnauthorizedAccount(address account)',
  'error AccessControlUnauthorizedAccount(address account, bytes32 role)',
]

const entriesOf = (items: readonly unknown[]): AbiEntry[] => items.flatMap((item) => readEntry(item) ?? [])

let common: AbiEntry[] | undefined

export function builtInEntries(): readonly AbiEntry[] {
  common ??= entriesOf([...safeAbi, ...COMMON])
  return common
}

export function builtInsFor(data: Hex): AbiEntry[] {
  // A plain payment is spared the hashing of every signature.
  if (data === '0x') return []
  return builtInEntries().filter(({ selector, kind }) => kind === 'function' && data.startsWith(selector))
}

export const libraryEntries = (role: ContractRole): AbiEntry[] => entriesOf(LIBRARY_FUNCTIONS[role] ?? [])
