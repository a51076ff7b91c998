import { numberToHex } from 'viem'
import type { Context } from '../../context.js'
import { type SafeError, walletError } from '../../errors.js'
import type { Chain } from '../../store/chains.js'
import { isSandbox } from '../../store/sandbox.js'
import { sleep } from '../../waiting.js'
import { ask, type Provider } from './provider.js'
import { CODES, cannotDo, lacksMethod, resultOf, unreadable } from './replies.js'

/** A wallet may answer a switch a moment before it reports the new chain. */
const SETTLING = { reads: 5, milliseconds: 200 }

/** `undefined` from a signer that is on no chain. */
export async function readChainId(context: Context, provider: Provider): Promise<string | undefined> {
  const reply = await ask(context, provider, 'eth_chainId')
  if (provider.kind === 'rpc' && lacksMethod(reply)) return undefined
  const result = resultOf(provider, reply, 'name its network')
  const text = typeof result === 'number' ? String(result) : result
  if (typeof text !== 'string' || !/^(0x[0-9a-f]{1,64}|\d{1,77})$/i.test(text)) throw unreadable(provider, 'a chain id')
  return BigInt(text).toString()
}

const named = ({ name, chainId }: Chain): string => `${name} (chain ${chainId})`

const unknownChain = ({ label }: Provider, chain: Chain): SafeError =>
  walletError(
    `${named(chain)} is not among the networks of ${label}.`,
    'Add that network in the wallet, with an RPC that you trust. Then run the command again.',
  )

/** Returns once the wallet is on `chain`, or false if it is on none: what such a signer signs names its own chain. */
export async function switchChain(context: Context, provider: Provider, chain: Chain): Promise<boolean> {
  const { label } = provider
  let current = await readChainId(context, provider)
  if (current === undefined) return false
  if (current === chain.chainId) return true
  if (isSandbox(chain))
    throw walletError(`The sandbox is inside safe, out of reach of ${label}.`, 'Use a sandbox wallet, with --wallet.')

  context.ui.alert([`Let ${label} switch to ${named(chain)}, if it asks.`])
  const reply = await ask(context, provider, 'wallet_switchEthereumChain', {
    chainId: numberToHex(BigInt(chain.chainId)),
  })
  if (cannotDo(reply)) {
    throw walletError(
      `This is for ${named(chain)}, but ${label} is on chain ${current} and cannot be asked to switch.`,
      'Put it on that chain yourself, or use another wallet.',
    )
  }
  if ('error' in reply && (reply.error.code === CODES.unknownChain || /unrecognized chain/i.test(reply.error.message)))
    throw unknownChain(provider, chain)
  resultOf(provider, reply, 'switch network')

  for (let read = 0; read < SETTLING.reads; read++) {
    if (read > 0) await sleep(SETTLING.milliseconds, context.signal)
    current = await readChainId(context, provider)
    if (current === chain.chainId) return true
  }
  throw walletError(
    `This is for ${named(chain)}, but ${label} did not switch to it.`,
    'Choose that network in the wallet, and run the command again.',
  )
}
