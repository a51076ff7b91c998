import { type Address, formatEther, type Hex, size } from 'viem'
import { type EthereumTransaction, priceCap } from '../../network/fees.js'
import type { TypedHashes, TypedRequest } from '../../safe/transaction.js'
import type { Chain } from '../../store/chains.js'
import { fields } from '../../view/layout.js'
import { bold, type Line } from '../../view/text.js'

// What to tell the user to compare. An honest device must never differ from it, or users learn to approve differences.

/** The app cuts a longer value short. */
const MOST_BYTES_SHOWN = 187

/** The app's names for common chains, where they are far from ours. */
const NETWORK_NAMES = new Map([
  ['10', 'OP Mainnet'],
  ['56', 'BSC'],
  ['100', 'Gnosis'],
  ['42161', 'Arbitrum'],
])

const inUpperCase = (hash: Hex): string => `0x${hash.slice(2).toUpperCase()}`

function typedInstruction({ message }: TypedRequest, isFull: boolean): Line[] {
  if (!isFull) return [bold("Compare every character of these with the Ledger's screen. If anything differs, reject.")]
  const cut = message.fields.find(({ type, value }) => type === 'bytes' && size(value as Hex) > MOST_BYTES_SHOWN)
  if (!cut)
    return [
      bold(
        "Compare each field, and these hashes if they are shown, with the Ledger's screen. If anything differs, reject.",
      ),
    ]
  return [
    bold(
      `The Ledger shows only the first ${MOST_BYTES_SHOWN} bytes of "${cut.name}", so only the Message hash proves the rest.`,
    ),
    "Turn on Transaction hash in the Ethereum app's settings to see both hashes, or leave out --ledger-mode full.",
    bold('Compare every character of these. If anything differs, or no Message hash appears, reject.'),
  ]
}

export const typedScreens = (request: TypedRequest, hashes: TypedHashes, isFull: boolean): Line[] => [
  ...typedInstruction(request, isFull),
  ...fields([
    ['Domain hash', inUpperCase(hashes.domainHash)],
    ['Message hash', inUpperCase(hashes.messageHash)],
  ]),
]

export function transactionScreens(transaction: EthereumTransaction, from: Address, chain: Chain, hash: Hex): Line[] {
  const { to, value, gas, data } = transaction
  const isEthereum = chain.chainId === '1'
  const inCoin = (wei: bigint): string => `${formatEther(wei)} ${chain.currency}`
  const network = `${NETWORK_NAMES.get(chain.chainId) ?? chain.name}, or its id, ${chain.chainId}`
  const screens = fields([
    ['From', from],
    ['Amount', value > 0n ? inCoin(value) : undefined],
    ['To', to],
    ['Max fees', inCoin(gas * priceCap(transaction))],
    ['Network', isEthereum ? undefined : network],
    ['Tx hash', data === '0x' ? undefined : hash],
  ])
  if (isEthereum) return [bold("Compare these with the Ledger's screen. If anything differs, reject."), ...screens]
  return [
    bold("Compare these with the Ledger's screen. If an address, a number or the hash differs, reject."),
    ...screens,
    'The Ledger has its own names for networks and coins, and shows ??? for a coin that it does not know.',
  ]
}
