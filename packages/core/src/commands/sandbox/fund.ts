import { type Address, encodeFunctionData, type Hex, parseAbi } from 'viem'
import type { CommandResult, Input } from '../../command-line/declare.js'
import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import { parseAmount } from '../../formats/amounts.js'
import { connect } from '../../network/connect.js'
import { getBalance } from '../../network/eth.js'
import { readSender } from '../../network/fees.js'
import { estimateGas } from '../../network/gas-limit.js'
import { signTransaction } from '../../signers/signer.js'
import { SANDBOX, SANDBOX_FAUCET, SANDBOX_TOKEN } from '../../store/sandbox.js'
import { formatAmount, formatCoin } from '../../view/amounts.js'
import { done } from '../../view/layout.js'
import { resolveAddress } from '../../workflows/resolve/addresses.js'
import type { fund } from './index.js'

const TOKEN_DECIMALS = 6
const MOST_COINS = 10n ** 12n
const mintAbi = parseAbi(['function mint(address to, uint256 value)'])

export async function run(context: Context, input: Input<typeof fund>): Promise<CommandResult> {
  const address = await resolveAddress(context, SANDBOX, input.address, 'The address')
  const [coins, tokens] = [
    parseAmount(input.amount, 18, '--amount'),
    parseAmount(input.tokens, TOKEN_DECIMALS, '--tokens'),
  ]
  if (coins > MOST_COINS * 10n ** 18n)
    throw badInput(`--amount is over ${MOST_COINS}.`, 'It is in whole coins, not wei.')
  const rpc = await connect(context, SANDBOX)

  async function give(to: Address, data: Hex, value: bigint): Promise<void> {
    const from = SANDBOX_FAUCET.address
    const [gas, { nonce, fees }] = await Promise.all([
      estimateGas(rpc, { from, to, data, value }),
      readSender(rpc, from),
    ])
    const transaction = { ...fees, chainId: Number(SANDBOX.chainId), nonce, to, data, value, gas }
    const broadcast = await rpc.broadcast(await signTransaction(context, SANDBOX_FAUCET, transaction))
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
