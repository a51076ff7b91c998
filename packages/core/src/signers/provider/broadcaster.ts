import type { Hex } from 'viem'
import type { Context } from '../../context.js'
import { SafeError } from '../../errors.js'
import { connect } from '../../network/connect.js'
import { provesRejection } from '../../network/rpc-errors.js'
import type { WalletReply } from '../../ports/extensions.js'
import type { Chain } from '../../store/chains.js'
import type { ConnectedWallet } from '../../store/wallets.js'
import { bold } from '../../view/text.js'
import type { Broadcaster, WalletSend } from '../signer.js'
import { requestAccounts } from './accounts.js'
import { switchChain } from './chain.js'
import { openProvider } from './open.js'
import { ask, type Provider } from './provider.js'
import { CODES, errorFrom, lacksMethod, type ProviderError, unreadable } from './replies.js'
import { callRequest } from './requests.js'
import { assertSameBlocks } from './same-blocks.js'

const REFUSALS: readonly unknown[] = [CODES.rejected, CODES.unauthorized, CODES.unsupported]

/** Any other error may be the node's, passed on after the transaction has left. */
const provesRefusal = ({ code, message }: ProviderError): boolean =>
  REFUSALS.includes(code) ||
  (code === CODES.invalidParams && /chain ?id/i.test(message)) ||
  provesRejection({ code, message, data: undefined })

export function readSend(provider: Provider, reply: WalletReply): WalletSend {
  if (lacksMethod(reply)) return { status: 'unsupported' }
  if ('error' in reply) {
    const error = errorFrom(provider, reply.error, 'send the transaction')
    return { status: provesRefusal(reply.error) ? 'refused' : 'unknown', error }
  }
  const { result } = reply
  if (typeof result === 'string' && /^0x[0-9a-f]{64}$/i.test(result))
    return { status: 'sent', txHash: result.toLowerCase() as Hex }
  return { status: 'unknown', error: unreadable(provider, "a transaction's hash") }
}

/** Web3Signer does not choose fees: given none, it sends at a gas price of zero. This method is its own. */
async function isWeb3Signer(context: Context, provider: Provider): Promise<boolean> {
  if (provider.kind !== 'rpc') return false
  const reply = await ask(context, provider, 'health_status')
  return 'result' in reply && reply.result === 'OK'
}

export async function providerBroadcaster(
  context: Context,
  wallet: ConnectedWallet,
  chain: Chain,
): Promise<Broadcaster | undefined> {
  const provider = await openProvider(context, wallet)
  await requestAccounts(context, provider, wallet.address)
  if (!(await switchChain(context, provider, chain)) || (await isWeb3Signer(context, provider))) return undefined
  await assertSameBlocks(context, provider, chain, await connect(context, chain))
  return {
    async send({ value: call }, gas) {
      context.ui.alert([bold(`Confirm in ${provider.label}, which sets the fee and sends the transaction.`)])
      const request = callRequest(wallet.address, call, gas)
      try {
        return readSend(provider, await ask(context, provider, 'eth_sendTransaction', request))
      } catch (error) {
        return { status: 'unknown', error: error instanceof SafeError ? error : unreadable(provider, 'an answer') }
      }
    },
  }
}
