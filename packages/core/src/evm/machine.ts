import { type Common, createCustomCommon, Mainnet } from '@ethereumjs/common'
import { createEVM, type EVM, type EVMRunCallOpts, type ExecResult } from '@ethereumjs/evm'
import { bytesToHex, createAddressFromString, createZeroAddress, hexToBytes } from '@ethereumjs/util'
import type { Log } from '../safe/events.js'
import type { Fork } from './fork.js'
import type { OverlayState } from './state.js'
import type { Block, CallRequest } from './types.js'

const PRECOMPILES = [...Array.from({ length: 17 }, (_, index) => index + 1), 0x100]

export const rulesFor = (chainId: string, hardfork: Fork = 'osaka'): Common =>
  createCustomCommon({ chainId: Number(chainId) }, Mainnet, { hardfork })

export const createMachine = (chainId: string, state: OverlayState): Promise<EVM> =>
  createEVM({ common: rulesFor(chainId), stateManager: state })

export const logsOf = ({ logs = [] }: ExecResult): Log[] =>
  logs.map(([address, topics, data]) => ({
    address: bytesToHex(address),
    topics: topics.map((topic) => bytesToHex(topic)),
    data: bytesToHex(data),
  }))

/** Runs a call as a transaction in `block` would run it, without a signature, a nonce or a fee. */
export async function runCall(
  evm: EVM,
  request: CallRequest & { gas: bigint; gasPrice?: bigint },
  block: Block,
): Promise<ExecResult> {
  const caller = request.from ? createAddressFromString(request.from) : createZeroAddress()
  const to = createAddressFromString(request.to)
  const warm = [caller.toString(), to.toString(), ...PRECOMPILES.map((index) => index.toString(16).padStart(40, '0'))]
  for (const address of warm) evm.journal.addAlwaysWarmAddress(address)
  const header: NonNullable<EVMRunCallOpts['block']>['header'] = {
    number: block.l1BlockNumber ?? block.number,
    slotNumber: block.slotNumber,
    timestamp: block.timestamp,
    gasLimit: block.gasLimit,
    baseFeePerGas: block.baseFee ?? 0n,
    coinbase: createZeroAddress(),
    difficulty: 0n,
    prevRandao: new Uint8Array(32),
    getBlobGasPrice: () => 1n,
  }
  const { value, gas: gasLimit, gasPrice } = request
  const { execResult } = await evm.runCall({
    caller,
    origin: request.origin ? createAddressFromString(request.origin) : caller,
    to,
    data: hexToBytes(request.data),
    value,
    gasLimit,
    gasPrice,
    block: { header },
    skipNonceIncrement: true,
  })
  return execResult
}
