import { decodeCall } from '../../abi/decode.js'
import { type AbiEntry, readEntry } from '../../abi/entries.js'
import type { Trace } from '../../evm/trace.js'
import { RpcFault } from './rpc-fault.js'

/** A run that failed, in the words and codes by which tools know a node's errors. */
export function failureOf({ unsupported, ending }: Trace): RpcFault {
  if (unsupported) return new RpcFault('refused', `This cannot be run on the fork: ${unsupported}.`)
  if (ending.error === 'insufficient balance') return new RpcFault('refused', 'insufficient funds for transfer')
  if (ending.error !== 'revert') return new RpcFault('refused', `EVM error: ${ending.error}`)
  const [reason] = decodeCall([readEntry('error Error(string)') as AbiEntry], ending.data)?.args ?? []
  return new RpcFault('reverted', `execution reverted${reason ? `: ${reason}` : ''}`, ending.data)
}
