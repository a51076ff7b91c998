import { concatHex, type Hex, keccak256, parseAbi } from 'viem'
import { view } from './eth.js'
import type { Rpc } from './rpc.js'

/** Predeploys. Nobody can put code at such addresses elsewhere, so asking finds the chains that charge the fee. */
const OP_STACK_ORACLE = '0x420000000000000000000000000000000000000F'
const SCROLL_ORACLE = '0x5300000000000000000000000000000000000002'

const oracleAbi = parseAbi(['function getL1Fee(bytes transaction) view returns (uint256)'])

/** Stands for the transaction's other fields and its signatures, which do not exist yet and compress no better. */
const FILLER = concatHex((['0x01', '0x02', '0x03', '0x04', '0x05', '0x06'] as const).map((seed) => keccak256(seed)))

/** What a rollup charges today, beside gas, for posting a transaction with this calldata to Ethereum. */
export async function readL1Fee(rpc: Rpc, calldata: Hex): Promise<bigint> {
  const transaction = concatHex([calldata, FILLER])
  const [opStack, scroll] = await Promise.all([
    view(rpc, { to: OP_STACK_ORACLE, abi: oracleAbi }, 'getL1Fee', [transaction]),
    view(rpc, { to: SCROLL_ORACLE, abi: oracleAbi }, 'getL1Fee', [transaction]),
  ])
  return opStack ?? scroll ?? 0n
}
