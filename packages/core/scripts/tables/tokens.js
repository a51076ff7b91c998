import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { mergeLists } from './token-rules.js'
import { writeTable } from './write.js'

export const TOKEN_SOURCES = [
  'viem',
  '@eth-optimism/tokenlist',
  '@aave-dao/aave-address-book',
  '@metamask/contract-metadata',
]

const require = createRequire(import.meta.url)

async function viemTokens() {
  const tokens = Object.values(await import('viem/tokens')).filter(({ addresses }) => addresses)
  return tokens.flatMap(({ addresses, symbol, decimals }) =>
    Object.entries(addresses).map(([chainId, address]) => ({ chainId, address, symbol, decimals, isCurated: true })),
  )
}

const optimismTokens = () => require('@eth-optimism/tokenlist').default.tokens

function aaveTokens() {
  // The package ships this file, but does not export it.
  const file = join(dirname(require.resolve('@aave-dao/aave-address-book')), '../tokenlist.json')
  return JSON.parse(readFileSync(file, 'utf8')).tokens.map((token) => ({ ...token, isCurated: true }))
}

const metamaskTokens = () =>
  Object.entries(require('@metamask/contract-metadata'))
    .filter(([, { erc20, erc721 }]) => erc20 && !erc721)
    .map(([address, { symbol, decimals }]) => ({ chainId: 1, address, symbol, decimals }))

/** As `review/token-list.ts` reads it. */
const lineOf = ({ address, decimals, tier, symbols }) => [address, decimals, tier, ...symbols].join(' ')

/** One text for each chain, so that a review takes apart only its own. */
export async function writeTokenTable() {
  // Where symbols differ, the earlier list's is shown.
  const tokens = mergeLists([await viemTokens(), optimismTokens(), aaveTokens(), metamaskTokens()])
  const chainIds = new Set(tokens.map(({ chainId }) => chainId))
  const textOf = (id) =>
    tokens
      .filter(({ chainId }) => chainId === id)
      .map(lineOf)
      .join('\n')
  writeTable('tokenTable', 'Record<string, string>', Object.fromEntries([...chainIds].map((id) => [id, textOf(id)])))
}
