import type { Chain } from './config.js'
import firstReleaseChains from './first-release-chains.json' with { type: 'json' }

// What other programs store for a chain that their user never touched. These tables describe the past: leave them
// as they are when a built-in chain changes.

/** The chain as the first release had it built in. */
export const firstReleaseChain = (chainId: string): Chain | undefined =>
  firstReleaseChains.find((chain) => chain.chainId === chainId)

/** The official CLI's chains, by how they differ from the first release's. The hosts of its services are left out. */
const OFFICIAL_CLI: Record<string, Partial<Chain>> = {
  '1': { rpcUrls: ['https://eth.drpc.org'] },
  '10': { currency: 'OETH' },
  '56': { rpcUrls: ['https://bsc.drpc.org'] },
  '100': {},
  '130': {},
  '137': { rpcUrls: ['https://polygon-rpc.com'] },
  '146': {},
  '324': {},
  '480': {},
  '1101': {},
  '5000': { serviceUrl: undefined },
  '8453': {},
  '42161': { name: 'Arbitrum', currency: 'AETH' },
  '42220': { rpcUrls: ['https://rpc.ankr.com/celo'], explorer: 'https://explorer.celo.org/mainnet' },
  '43114': {},
  '59144': { serviceUrl: undefined },
  '534352': { serviceUrl: undefined },
  '11155111': { rpcUrls: ['https://rpc2.sepolia.org'] },
  '1313161554': {},
}

export const OFFICIAL_CLI_CHAIN_IDS = Object.keys(OFFICIAL_CLI)

export function officialCliChain(chainId: string): Chain | undefined {
  const [base, differences] = [firstReleaseChain(chainId), OFFICIAL_CLI[chainId]]
  return base && differences && { ...base, ...differences }
}
