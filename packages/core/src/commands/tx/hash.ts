import type { Address } from 'viem'
import type { Context } from '../../context.js'
import { badInput, quote } from '../../errors.js'
import { parseAddress, parseChainId, parseSafeVersion, parseUint } from '../../formats/values.js'
import { hashTransaction, type Operation } from '../../safe/transaction.js'
import { signsChainId } from '../../safe/versions.js'
import builtInChains from '../../store/built-in-chains.json' with { type: 'json' }
import { fields } from '../../view/layout.js'
import type { Input, Outcome } from '../declare.js'
import { readFieldFlags } from './field-flags.js'
import type { hash } from './index.js'

export async function run(_: Context, input: Input<typeof hash>): Promise<Outcome> {
  const chainId = parseChainId(input.chainId, '--chain-id')
  const address = (text: string, what: string): Address => {
    const [, prefix, rest = text] = /^([\w-]+):(.*)$/.exec(text.trim()) ?? []
    if (prefix && builtInChains.find(({ shortName }) => shortName === prefix)?.chainId !== chainId) {
      throw badInput(
        `${what} has the prefix ${quote(prefix)}, which is not known to be that of chain ${chainId}.`,
        'Check the chain, and give the address alone.',
      )
    }
    return parseAddress(rest, what)
  }
  const domain = {
    chainId,
    safe: address(input.safe, '--safe'),
    signsChainId: signsChainId(parseSafeVersion(input.safeVersion, '--safe-version')),
  }
  // Safe 1.0.0 had a third operation, which created a contract. It can be hashed here, but not made or signed.
  const creates = input.operation === '2' && parseSafeVersion(input.safeVersion, '--safe-version') === '1.0.0'
  const tx = {
    ...(await readFieldFlags(creates ? { ...input, operation: '0' } : input, address)),
    nonce: parseUint(input.nonce, '--nonce'),
  }
  const hashes = hashTransaction(domain, creates ? { ...tx, operation: 2 as Operation } : tx)
  return {
    message: 'Hashes computed',
    data: hashes,
    view: fields([
      ['Domain hash', hashes.domainHash],
      ['Message hash', hashes.messageHash],
      ['Safe tx hash', hashes.safeTxHash],
    ]),
  }
}
