import { type Address, encodeFunctionData, type Hex, parseAbi } from 'viem'
import type { Run } from '../../command-line/declare.js'
import { badInput } from '../../errors.js'
import { parseAmount } from '../../formats/amounts.js'
import { connect } from '../../network/connect.js'
import { getBalance } from '../../network/eth.js'
import { readSender } from '../../network/fees.js'
import { estimateGas } from '../../network/gas-limit.js'
import { signTransaction } from '../../signers/sign.js'
import { SANDBOX, SANDBOX_FAUCET, SANDBOX_TOKEN } from '../../store/sandbox.js'
import { formatAmount, formatCoin } from '../../view/amounts.js'
import { done } from '../../view/layout.js'
import { givenOrAsked } from '../../view/questions.js'
import { anyAddress } from '../../workflows/resolve/address-questions.js'
import { addressResolver } from '../../workflows/resolve/addresses.js'
import { sandboxCall } from '../../workflows/sign/gate.js'
import type { fund } from './index.js'

const TOKEN_DECIMALS = 6
const MOST_COINS = 10n ** 12n
const mintAbi = parseAbi(['function mint(address to, uint256 value)'])

export const run: Run<typeof fund> = async (context, input) => {
  const address = await givenOrAsked(
    context.ui,
    input.address,
    'The address',
    anyAddress(context, SANDBOX, 'Whom to fund'),
    await addressResolver(context, SANDBOX),
  )
  const coins = parseAmount(input.amount, 18, '--amount')
  const tokens = parseAmount(input.tokens, TOKEN_DECIMALS, '--tokens')
  if (coins > MOST_COINS * 10n ** 18n)
    throw badInput(`--amount is over ${MOST_COINS}.`, 'It is in whole coins, not wei.')
  const rpc = await connect(context, SANDBOX)

  async function give(to: Address, data: Hex, value: bigint): Promise<void> {
    const from = SANDBOX_FAUCET.address
    const [gas, { nonce, fees }] = await Promise.all([
      estimateGas(rpc, { from, to, data, value }),
      readSender(rpc, from),
    ])
    const signed = await signTransaction(context, SANDBOX_FAUCET, sandboxCall(to, data, value), { ...fees, nonce, gas })
    const broadcast = await rpc.broadcast(signed)
    if (broadcast.status !== 'accepted') throw broadcast.error
  }
  if (coins > 0n) await give(address, '0x', coins)
  if (tokens > 0n) await give(SANDBOX_TOKEN, encodeFunctionData({ abi: mintAbi, args: [address, tokens] }), 0n)

  return {
    message: 'Sandbox account funded',
    data: { address, balance: await getBalance(rpc, address), token: SANDBOX_TOKEN },
    view: [done(`Gave ${formatCoin(coins, SANDBOX)} and ${formatAmount(tokens, TOKEN_DECIMALS)} TEST to ${address}`)],
  }
}
