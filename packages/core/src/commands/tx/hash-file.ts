import { flagOf, type RawInput } from '../../command-line/declare.js'
import { FIELD_OPTIONS } from '../../command-line/parameters.js'
import { addressOnChain } from '../../command-line/safe-flags.js'
import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import { readExport } from '../../formats/export.js'
import { assertIsFor, formOf, proposalOf, readForeignFile } from '../../formats/foreign-transaction.js'
import { parseChainId, parseSafeVersion } from '../../formats/values.js'
import { asObject, isObject } from '../../is-object.js'
import type { Proposal } from '../../safe/proposal.js'
import { hashTransaction, type TransactionHashes } from '../../safe/transaction.js'
import { signsChainId } from '../../safe/versions.js'
import { BUILT_IN_CHAINS, matchChain } from '../../store/built-in-chains.js'
import { readJson } from '../../workflows/resolve/files.js'

/** The flags give what the file lacks. The store and the chain are not asked. */
function proposalIn(json: unknown, label: string, flags: RawInput): Proposal {
  const read = <T>(key: string, parse: (text: string, what: string) => T): T | undefined =>
    flags[key] === undefined ? undefined : parse(String(flags[key]), flagOf(key))
  const needs = (key: string, what: string): never => {
    throw badInput(`${label} does not give ${what}.`, `Give ${flagOf(key)}.`)
  }
  const own = isObject(asObject(json).metadata) ? readExport(json, label) : undefined
  const [foreign, ...others] = own
    ? [{ ...own, source: label, claimed: {}, signatures: [], version: own.snapshot?.version }]
    : readForeignFile(json, label, (prefix) => matchChain(BUILT_IN_CHAINS, prefix)?.chainId).transactions
  if (!foreign || others.length > 0)
    throw badInput(`${label} holds ${others.length + 1} transactions.`, '`safe tx import` gives the hash of each.')
  const chainId = read('chainId', parseChainId) ?? foreign.chainId ?? needs('chainId', 'its chain')
  const safe =
    read('safe', (text, what) => addressOnChain(chainId, text, what)) ?? foreign.safe ?? needs('safe', 'its Safe')
  const version = read('safeVersion', parseSafeVersion)
  const form = formOf(foreign, chainId, safe) ?? signsChainId(version ?? needs('safeVersion', "the Safe's version"))
  assertIsFor({ chainId, safe, version }, { ...foreign, signsChainId: form }, label)
  return proposalOf(foreign, { chainId, safe, signsChainId: form })
}

export async function hashesOfFile(context: Context, path: string, flags: RawInput): Promise<TransactionHashes> {
  const field = Object.keys(FIELD_OPTIONS).find((key) => flags[key] !== undefined)
  if (field) throw badInput(`${flagOf(field)} and the file each give a field.`, 'Give the file or the fields.')
  const { json, label } = await readJson(context, path, 'transaction')
  const proposal = proposalIn(json, label, flags)
  return hashTransaction(proposal, proposal.tx)
}
