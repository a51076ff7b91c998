import type { Address, Hex } from 'viem'
import { withChecksum } from '../../abi/checksum.js'
import { inUint256, looksLikeAddress, parseHex } from '../../formats/values.js'
import { isObject } from '../../is-object.js'
import type { Call, SafeDomain } from '../../safe/transaction.js'
import { RpcFault } from './rpc-fault.js'

const invalid = (message: string): RpcFault => new RpcFault('invalid-params', message)

export const isGiven = (value: unknown): boolean => value !== undefined && value !== null

export function objectParam(value: unknown, what: string): Record<string, unknown> {
  if (!isObject(value)) throw invalid(`${what} is not an object.`)
  return value
}

/** In any case of letters, as nodes take it. */
export function addressParam(value: unknown, what: string): Address {
  if (typeof value !== 'string' || !looksLikeAddress(value)) throw invalid(`${what} is not an address.`)
  return withChecksum(value.toLowerCase() as Hex)
}

/** Only hex, or a JSON number that is exact: digits in a string could be meant in either base. */
export function quantityParam(value: unknown, what: string): bigint {
  if (typeof value === 'number' && Number.isSafeInteger(value) && value >= 0) return BigInt(value)
  if (typeof value !== 'string' || !/^0x[0-9a-f]{1,80}$/i.test(value)) throw invalid(`${what} is not a hex number.`)
  return inUint256(BigInt(value), what)
}

function dataOf({ data, input }: Record<string, unknown>): Hex {
  const [first = '0x', second = first] = [data, input].filter(isGiven).map((each) => parseHex(each, 'data'))
  if (first !== second) throw invalid('data and input differ.')
  return first
}

/** Its gas and fees are left out: in a batch a call has none of its own. */
export function callParam(value: unknown): Call {
  const fields = objectParam(value, 'The transaction')
  if (!isGiven(fields.to)) {
    throw new RpcFault(
      'refused',
      'A plain contract creation is refused, since its address would differ in the batch. Add a salt, as in `new C{salt: 0}()`, so that it goes through the CREATE2 deployer.',
    )
  }
  for (const name of ['authorizationList', 'blobs', 'blobVersionedHashes'])
    if ([fields[name] ?? []].flat().length > 0) throw invalid(`A Safe's call cannot carry ${name}.`)
  const amount = isGiven(fields.value) ? quantityParam(fields.value, 'value') : 0n
  return { to: addressParam(fields.to, 'to'), value: amount, data: dataOf(fields), operation: 0 }
}

/** Refuses what is meant for another account or chain. */
export function assertMeantFor({ safe, chainId }: SafeDomain, fields: Record<string, unknown>): void {
  if (isGiven(fields.from) && addressParam(fields.from, 'from') !== safe)
    throw new RpcFault('other-account', `The only account here is the Safe ${safe}.`)
  if (isGiven(fields.chainId) && `${quantityParam(fields.chainId, 'chainId')}` !== chainId)
    throw new RpcFault('other-chain', `This Safe is on chain ${chainId}.`)
}
