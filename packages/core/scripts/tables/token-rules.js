const MOST_DECIMALS = 36
const PLAIN_SYMBOL = /^(?=.*[A-Za-z])[A-Za-z0-9][\w.+-]{0,27}$/

/** What lists write for a chain's coin. No token is there. */
const COIN_PLACEHOLDER = /^0x(0{36}....|e{40}|(dead){9}0000)$/

/** Retired tokens, whose symbols now mean others. */
const RETIRED = new Set([
  '1 0xbc5142e0cc5eb16b47c63b0f033d4c2480853a52', // Monerium's USDe
  '1 0xa4bdb11dc0a2bec88d24a3aa1e6bb17201112ebe', // StableUSD, USDS
  '1 0x8daebade922df735c38c80c7ebd708af50815faa', // The first tBTC
])

/** Symbols that the lists lack, the one to show first. Bridged USDC calls itself USDC, as Circle's own does. */
const SYMBOLS = new Map([
  ['137 0x2791bca1f2de4661ed88a30c99a7a9449aa84174', ['USDC.e']],
  ['137 0xc2132d05d31c914a87c6611c10748aeb04b58e8f', ['USDT', 'USDT0']],
  ['42161 0xff970a61a04b1ca14834a43f5de4533ebddb5cc8', ['USDC.e']],
  ['42161 0xfd086bc7cd5c481dcc9c85ebe478a1c0b69fcbb9', ['USDT0', 'USDT']],
])

/** Honest tokens that the lists lack have these symbols too, in upper case. */
const REUSED = new Set([
  // Every pool of its kind.
  ...['UNI-V2', 'BPT', 'G-UNI'],
  // A second contract took over the symbol.
  ...['EURE', 'GBPE', 'ISKE', 'FRAX', 'GALA', 'OHM', 'TEL', 'OM', 'RSR', 'MPL', 'POLS', 'STAKE', 'FLOKI'],
  // Several bridges' copies of another chain's coin, or a small token that shares a large one's symbol.
  ...['UST', 'LUNA', 'SOL', 'TRX', 'APT', 'RON', 'ONE', 'ZORA'],
])

const symbolOf = ({ symbol }) => String(symbol ?? '').replace('₮', 'T')

/** `undefined` if the entries for an address leave any doubt about its decimals, or give it no plain symbol. */
function merge(key, entries) {
  const [chainId, address] = key.split(' ')
  if (!/^0x[0-9a-f]{40}$/.test(address) || COIN_PLACEHOLDER.test(address) || RETIRED.has(key)) return undefined
  const [decimals, ...others] = new Set(entries.map((entry) => entry.decimals))
  if (others.length > 0 || !Number.isInteger(decimals) || decimals < 0 || decimals > MOST_DECIMALS) return undefined
  const listed = entries.map(symbolOf).filter((symbol) => PLAIN_SYMBOL.test(symbol))
  if (listed.length === 0) return undefined
  const symbols = [...new Set([...(SYMBOLS.get(key) ?? []), ...listed])]
  const isWellKnown = entries.some(({ isCurated }) => isCurated) || new Set(entries.map(({ list }) => list)).size > 1
  const tier = REUSED.has(symbols[0].toUpperCase()) ? 'reused' : isWellKnown ? 'well-known' : 'single'
  return { chainId, address, decimals, tier, symbols }
}

/** One token for each chain and address. Each list is of `{ chainId, address, symbol, decimals, isCurated? }`. */
export function mergeLists(lists) {
  const byAddress = new Map()
  for (const [list, entries] of lists.entries()) {
    for (const entry of entries) {
      const key = `${entry.chainId} ${entry.address.toLowerCase()}`
      byAddress.set(key, [...(byAddress.get(key) ?? []), { ...entry, list }])
    }
  }
  return [...byAddress].flatMap(([key, entries]) => merge(key, entries) ?? [])
}
