import { type Hex, keccak256, serializeTransaction } from 'viem'
import type { Context } from '../../context.js'
import { walletError } from '../../errors.js'
import { withGas } from '../../network/fees.js'
import { hashTyped } from '../../safe/transaction.js'
import { chainOrStandIn, listChains } from '../../store/chains.js'
import type { LedgerWallet } from '../../store/wallets.js'
import type { Line } from '../../view/text.js'
import { withParity } from '../parity.js'
import type { Signer } from '../signer.js'
import { fitsFullMode, fullApdus, hashedApdu, transactionApdus } from './apdus.js'
import { withLedger } from './app.js'
import { transactionScreens, typedScreens } from './screens.js'
import { blindSigningOff, garbled } from './statuses.js'

interface Request {
  apdus: Uint8Array[]
  digest: Hex
  needsBlindSigning: boolean
  screens: Line[]
}

export function ledgerSigner(context: Context, wallet: LedgerWallet): Signer {
  const { ui, options } = context

  const sign = ({ apdus, digest, needsBlindSigning, screens }: Request): Promise<Hex> =>
    withLedger(context, async (app) => {
      const address = await app.address(wallet.path)
      if (address !== wallet.address) {
        throw walletError(
          `This Ledger has ${address} at ${wallet.path}, but ${wallet.name} is ${wallet.address}.`,
          'Connect the right device, or unlock it with the right passphrase.',
        )
      }
      if (needsBlindSigning && !app.allowsBlindSigning) throw blindSigningOff()
      ui.alert(screens)
      const reply = await ui.progress('Waiting for you on the Ledger', () => app.send(apdus))
      if (reply.length !== 65) throw garbled()
      // The device's v comes first.
      return withParity(reply.subarray(1), digest, wallet.address)
    })

  return {
    async signTyped({ value: request }) {
      const hashes = hashTyped(request)
      const isFull = options.ledgerMode === 'full'
      if (isFull && !fitsFullMode(request))
        throw walletError('This has too much data for a Ledger to take in full.', 'Leave out --ledger-mode full.')
      return sign({
        apdus: isFull ? fullApdus(wallet.path, request) : [hashedApdu(wallet.path, hashes)],
        digest: hashes.digest,
        needsBlindSigning: !isFull,
        screens: typedScreens(request, hashes, isFull),
      })
    },
    async signTransaction(call, gasFields) {
      const transaction = withGas(call.value, gasFields)
      const { chainId, data } = transaction
      const chain = chainOrStandIn(await listChains(context.storage), String(chainId))
      const unsigned = serializeTransaction(transaction)
      const digest = keccak256(unsigned)
      return sign({
        apdus: transactionApdus(wallet.path, unsigned, chainId),
        digest,
        needsBlindSigning: data !== '0x',
        screens: transactionScreens(transaction, wallet.address, chain, digest),
      })
    },
  }
}
