import type { Context } from '../../context.js'
import { cancelled } from '../../errors.js'
import type { WalletReply } from '../../ports/extensions.js'
import { throwIfCancelled, untilCancelled } from '../../waiting.js'

/** An EIP-1193 wallet, however it is reached. */
export interface Provider {
  kind: 'extension' | 'rpc'
  /** How a sentence names it. It holds no secret. */
  label: string
  /** Is never sent twice. It rejects only if the way to the wallet is lost. */
  request(method: string, params: readonly unknown[]): Promise<WalletReply>
}

/** Any request may wait for a person. None can be taken back, so Ctrl-C only ends the wait. */
export async function ask(
  { ui, signal }: Context,
  provider: Provider,
  method: string,
  ...params: unknown[]
): Promise<WalletReply> {
  throwIfCancelled(signal)
  try {
    return await ui.progress(`Waiting for ${provider.label}`, () =>
      untilCancelled(provider.request(method, params), signal),
    )
  } catch (error) {
    if (!signal.aborted) throw error
    const stake = method === 'eth_sendTransaction' ? ' If you confirm it, the transaction is still sent.' : ''
    throw cancelled(`Reject the request in ${provider.label}, if it still shows one.${stake}`)
  }
}
