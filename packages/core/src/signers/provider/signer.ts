import type { Context } from '../../context.js'
import { walletError } from '../../errors.js'
import { writeTypedRequest } from '../../formats/typed-request.js'
import { withGas } from '../../network/fees.js'
import { chainIdOf, hashTyped } from '../../safe/transaction.js'
import { chainOrStandIn, listChains } from '../../store/chains.js'
import type { ConnectedWallet } from '../../store/wallets.js'
import { fields } from '../../view/layout.js'
import { bold } from '../../view/text.js'
import type { Signer } from '../signer.js'
import { requestAccounts } from './accounts.js'
import { switchChain } from './chain.js'
import { openProvider } from './open.js'
import { ask } from './provider.js'
import { cannotDo, lacksMethod, resultOf } from './replies.js'
import { transactionRequest } from './requests.js'
import { readTransactionSignature, readTypedSignature } from './signatures.js'

export async function providerSigner(context: Context, wallet: ConnectedWallet): Promise<Signer> {
  const provider = await openProvider(context, wallet)
  const { label } = provider

  async function prepare(chainId: string | undefined): Promise<void> {
    await requestAccounts(context, provider, wallet.address)
    if (chainId) await switchChain(context, provider, chainOrStandIn(await listChains(context.storage), chainId))
  }

  const cannotSignTransaction = () =>
    walletError(
      `${wallet.name} does not sign a transaction for safe to send.`,
      context.options.rpcChainId
        ? 'Leave out --rpc-url to let it send through its own RPC, or use another wallet.'
        : 'Send it with another wallet.',
    )

  return {
    async signTyped({ value: request }) {
      await prepare(chainIdOf(request))
      const { domainHash, messageHash } = hashTyped(request)
      context.ui.alert([
        bold(`Confirm in ${label}. If it or its device shows other hashes or fields, reject.`),
        ...fields([
          ['Domain Hash', domainHash],
          ['Message Hash', messageHash],
        ]),
      ])
      const params = [wallet.address, JSON.stringify(writeTypedRequest(request))]
      let reply = await ask(context, provider, 'eth_signTypedData_v4', ...params)
      // Web3Signer's name for it. To an extension, that name means an older format.
      if (provider.kind === 'rpc' && lacksMethod(reply))
        reply = await ask(context, provider, 'eth_signTypedData', ...params)
      return readTypedSignature(label, resultOf(provider, reply, 'sign'))
    },

    async signTransaction({ value: call }, gasFields) {
      if (provider.kind === 'extension') throw cannotSignTransaction()
      await prepare(String(call.chainId))
      context.ui.alert([bold(`Confirm in ${label}, and leave the nonce and the fees as they are.`)])
      const request = transactionRequest(wallet.address, call, gasFields)
      const reply = await ask(context, provider, 'eth_signTransaction', request)
      if (cannotDo(reply)) throw cannotSignTransaction()
      return readTransactionSignature(label, resultOf(provider, reply, 'sign'), withGas(call, gasFields))
    },
  }
}
