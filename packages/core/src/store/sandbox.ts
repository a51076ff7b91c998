import type { Address } from 'viem'
import type { Chain } from './config.js'

/** The id is 0x5afe5afe. It must belong to no real chain, or a rehearsal's signatures would be good there. */
export const SANDBOX: Chain = {
  chainId: '1526618878',
  name: 'Sandbox',
  shortName: 'sandbox',
  currency: 'ETH',
  rpcUrls: [],
}

export const SANDBOX_STATE_KEY = 'sandbox'
export const SANDBOX_TOKEN: Address = '0x7E57000000000000000000000000000000005AfE'
export const SANDBOX_TOKEN_NAME = 'sandbox-token'

export const isSandbox = (chain: { chainId: string }): boolean => chain.chainId === SANDBOX.chainId

/** A funded account whose key anyone can derive from its name. */
export interface SandboxWallet {
  type: 'sandbox'
  name: string
  address: Address
}

export const SANDBOX_WALLETS: readonly SandboxWallet[] = [
  { type: 'sandbox', name: 'sandbox-alice', address: '0xec3962217f9139372346378ACd6b7c357593e963' },
  { type: 'sandbox', name: 'sandbox-bob', address: '0x2Ea6f747Fc3465fcE90e6902B49880177C5cbFC6' },
  { type: 'sandbox', name: 'sandbox-carol', address: '0x996B932729bDb8d76f1190009A17B7Ad937F41fD' },
  { type: 'sandbox', name: 'sandbox-dave', address: '0x0B44D45B995955237a2f5AAE38D4B0088D1CB2A6' },
]

export const SANDBOX_FAUCET: SandboxWallet = {
  type: 'sandbox',
  name: 'sandbox-faucet',
  address: '0x3bf9158D5Bd44C3F7113D96d123d886873ba0Bee',
}
