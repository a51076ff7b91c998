import type { Address } from 'viem'
import { zeroAddress } from 'viem'
import { badInput, quote } from '../errors.js'
import { parseValue } from '../formats/amounts.js'
import { parseAddress, parseChainId, parseHex, parseOperation, parseSafeVersion, parseUint } from '../formats/values.js'
import type { SafeDomain, SafeTransaction } from '../safe/transaction.js'
import { signsChainId } from '../safe/versions.js'
import { BUILT_IN_CHAINS, matchChain } from '../store/built-in-chains.js'
import type { OptionValues } from './declare.js'
import type { DOMAIN_OPTIONS, FIELD_OPTIONS } from './parameters.js'

/** Reads an address without the store, so only a built-in chain's prefix can be checked. */
export function addressOnChain(chainId: string, text: string, what: string): Address {
  const [, prefix, rest = text] = /^([\w-]+):(.*)$/.exec(text.trim()) ?? []
  if (prefix && matchChain(BUILT_IN_CHAINS, prefix)?.chainId !== chainId) {
    throw badInput(
      `${what} has the prefix ${quote(prefix)}, which is not known to be that of chain ${chainId}.`,
      'Check the chain, and give the address alone.',
    )
  }
  return parseAddress(rest, what)
}

export function domainFromFlags(input: OptionValues<typeof DOMAIN_OPTIONS>): SafeDomain {
  const chainId = parseChainId(input.chainId, '--chain-id')
  return {
    chainId,
    safe: addressOnChain(chainId, input.safe, '--safe'),
    signsChainId: signsChainId(parseSafeVersion(input.safeVersion, '--safe-version')),
  }
}

export const readFieldFlags = async (
  flags: OptionValues<typeof FIELD_OPTIONS>,
  address: (text: string, what: string) => Address | Promise<Address>,
): Promise<Omit<SafeTransaction, 'nonce'>> => ({
  to: await address(flags.to, '--to'),
  value: parseValue(flags.value, '--value'),
  data: parseHex(flags.data || '0x', '--data'),
  operation: parseOperation(flags.operation, '--operation'),
  safeTxGas: parseUint(flags.safeTxGas, '--safe-tx-gas'),
  baseGas: parseUint(flags.baseGas, '--base-gas'),
  gasPrice: parseValue(flags.gasPrice, '--gas-price'),
  gasToken: await address(flags.gasToken ?? zeroAddress, '--gas-token'),
  refundReceiver: await address(flags.refundReceiver ?? zeroAddress, '--refund-receiver'),
})
