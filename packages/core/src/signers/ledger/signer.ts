import { bytesToHex, concatHex, type Hex, keccak256, serializeTransaction } from 'viem'
import type { Context } from '../../context.js'
import { SafeError } from '../../errors.js'
import { priceCap } from '../../network/fees.js'
import { signerOf } from '../../safe/signatures.js'
import { hashTyped } from '../../safe/transaction.js'
import { chainOrStandIn, listChains } from '../../store/chains.js'
import type { LedgerWallet } from '../../store/wallets.js'
import { formatCoin } from '../../view/amounts.js'
import { type Field, fields } from '../../view/layout.js'
import { bold } from '../../view/text.js'
import type { Signer } from '../signer.js'
import { fitsFullMode, fullApdus, hashedApdu, transactionApdus } from './apdus.js'
import { withLedger } from './app.js'
import { blindSigningOff, garbled } from './statuses.js'

const asOnDevice = (hash: Hex): string => `0x${hash.slice(2).toUpperCase()}`

interface Request {
  apdus: Uint8Array[]
  digest: Hex
  needsBlindSigning: boolean
  instruction: string
  screens: Field[]
}

export function ledgerSigner(context: Context, wallet: LedgerWallet): Signer {
  const { ui, options } = context

  const sign = ({ apdus, digest, needsBlindSigning, instruction, screens }: Request): Promise<Hex> =>
    withLedger(context, async (app) => {
      const address = await app.address(wallet.path)
      if (address !== wallet.address) {
        throw new SafeError(
          'wallet',
          `This Ledger has ${address} at ${wallet.path}, but ${wallet.name} is ${wallet.address}.`,
          'Connect the right device, or unlock it with the right passphrase.',
        )
      }
      if (needsBlindSigning && !app.allowsBlindSigning) throw blindSigningOff()
      ui.alert([bold(instruction), ...fields(screens)])
      const reply = await ui.progress('Waiting for you on the Ledger', () => app.send(apdus))
      if (reply.length !== 65) throw garbled()
      // The device's v comes first and wraps at one byte from chain id 110 on, so the parity is found by trying both.
      const [even, odd] = [
        concatHex([bytesToHex(reply.subarray(1)), '0x1b']),
        concatHex([bytesToHex(reply.subarray(1)), '0x1c']),
      ]
      return (await signerOf(digest, even)) === wallet.address ? even : odd
    })

  return {
    async signTyped(request) {
      const hashes = hashTyped(request)
      const isFull = options.ledgerMode === 'full'
      if (isFull && !fitsFullMode(request))
        throw new SafeError(
          'wallet',
          'This has too much data for a Ledger to take in full.',
          'Leave out --ledger-mode full.',
        )
      return sign({
        apdus: isFull ? fullApdus(wallet.path, request) : [hashedApdu(wallet.path, hashes)],
        digest: hashes.digest,
        needsBlindSigning: !isFull,
        instruction: `Compare ${isFull ? 'each field, and these hashes if they are shown,' : 'every character of these'} with the Ledger's screen. If anything differs, reject.`,
        screens: [
          ['Domain hash', asOnDevice(hashes.domainHash)],
          ['Message hash', asOnDevice(hashes.messageHash)],
        ],
      })
    },
    async signTransaction(transaction) {
      const { chainId, to, value, gas, data } = transaction
      const chain = chainOrStandIn(await listChains(context.storage), String(chainId))
      const unsigned = serializeTransaction(transaction)
      const digest = keccak256(unsigned)
      return sign({
        apdus: transactionApdus(wallet.path, unsigned, chainId),
        digest,
        needsBlindSigning: data !== '0x',
        instruction: "Compare these with the Ledger's screen. If anything differs, reject.",
        screens: [
          ['From', wallet.address],
          ['Amount', value > 0n ? formatCoin(value, chain) : undefined],
          ['To', to],
          ['Max fees', formatCoin(gas * priceCap(transaction), chain)],
          ['Network', chainId === 1 ? undefined : `${chain.name}, or its id, ${chainId}`],
          ['Tx hash', digest],
        ],
      })
    },
  }
}
