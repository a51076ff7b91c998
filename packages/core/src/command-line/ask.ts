import type { Context } from '../context.js'
import { badInput, configError, SafeError, safeNotFound, transactionNotFound, walletError } from '../errors.js'
import { parseValue } from '../formats/amounts.js'
import { parseAddress, parseHex, parseName, parseUint, parseUrl } from '../formats/values.js'
import type { Choice } from '../ports/prompts.js'
import { chainOrStandIn, listChains, listOfferedChains, prefixed } from '../store/chains.js'
import { listSafes } from '../store/safes.js'
import { listEntries, readTransactions } from '../store/transactions.js'
import { walletsRecord } from '../store/wallets.js'
import type { Parameter, ValueKind } from './declare.js'

const SEARCH_FROM = 9

const CHECKS: Partial<Record<ValueKind, (answer: string, what: string) => unknown>> = {
  address: (answer, what) => answer.trim().startsWith('0x') && parseAddress(answer, what),
  name: parseName,
  integer: parseUint,
  value: parseValue,
  hex: parseHex,
  url: parseUrl,
}

const NOTHING_TO_PICK: Partial<Record<ValueKind, () => SafeError>> = {
  account: () =>
    safeNotFound('No Safe is saved.', 'Name one as eth:0x…, or run `safe account open` or `safe account create`.'),
  transaction: () =>
    transactionNotFound('No transaction is waiting.', 'Make one with `safe tx create`, or import one.'),
  message: () => transactionNotFound('No message is stored.', 'Make one with `safe message create`.'),
  wallet: () => walletError('There is no wallet yet.', 'Run `safe wallet connect`, `create` or `import`.'),
  chain: () => configError('No chain is configured.', 'Run `safe config chains add`.'),
}

const MOST_TRANSACTIONS = 200

async function openTransactions(context: Context): Promise<Choice[]> {
  const { storage } = context
  const [entries, safes] = await Promise.all([listEntries(storage), listSafes(storage)])
  const newest = entries.toSorted((a, b) => Number(b.nonce - a.nonce)).slice(0, MOST_TRANSACTIONS)
  const open = (await readTransactions(storage, newest)).filter(({ outcome }) => !outcome).reverse()
  const sentences = await (await import('../workflows/status/sentences.js')).readSentences(context, open)
  return open.map((transaction) => {
    const { safeTxHash, chainId, safe, tx } = transaction
    const name = safes.find((saved) => saved.chainId === chainId && saved.address === safe)?.name ?? safe
    return {
      value: safeTxHash,
      label: `${safeTxHash.slice(0, 10)}  ${name}, nonce ${tx.nonce}: ${sentences.get(transaction)}`,
    }
  })
}

/** The stored things that a value of this kind can name, for pickers. */
async function candidatesFor(context: Context, kind: ValueKind): Promise<Choice[]> {
  const { storage } = context
  switch (kind) {
    case 'account': {
      const [safes, chains] = await Promise.all([listSafes(storage), listChains(storage)])
      return safes.map(({ name, chainId, address }) => ({
        value: name,
        label: name,
        hint: prefixed(chainOrStandIn(chains, chainId), address),
      }))
    }
    case 'wallet':
      return (await walletsRecord.read(storage)).wallets.map(({ name, address }) => ({
        value: name,
        label: name,
        hint: address,
      }))
    case 'chain':
      return (await listOfferedChains(storage)).map(({ shortName, name, chainId }) => ({
        value: shortName,
        label: name,
        hint: `${shortName}, ${chainId}`,
      }))
    case 'transaction':
      return openTransactions(context)
    case 'message':
      return (await (await import('../store/messages.js')).listMessages(storage)).map(
        ({ safeMessageHash, content }) => ({
          value: safeMessageHash,
          label: `${safeMessageHash.slice(0, 10)}  ${(typeof content === 'string' ? content : content.primaryType).slice(0, 50)}`,
        }),
      )
    default:
      return []
  }
}

/** Asks for one parameter: with a picker if it names something that is stored, and otherwise as checked text. */
export async function askFor(context: Context, parameter: Parameter): Promise<string> {
  const { kind, fallback, required } = parameter
  const message = parameter.ask ?? parameter.about
  const nothingToPick = kind && NOTHING_TO_PICK[kind]
  const choices =
    parameter.choices?.map((value) => ({ value, label: value })) ??
    (nothingToPick && (await candidatesFor(context, kind)))
  if (choices) {
    if (choices.length === 0 && nothingToPick) throw nothingToPick()
    return context.ui.select({ message, choices, searchable: choices.length >= SEARCH_FROM })
  }
  const validate = (answer: string): string | undefined => {
    if (answer.trim() === '') return required && fallback === undefined ? 'An answer is needed.' : undefined
    try {
      if (kind) CHECKS[kind]?.(answer, 'That')
      return undefined
    } catch (error) {
      if (!(error instanceof SafeError)) throw error
      return `${error.message} ${error.hint}`
    }
  }
  const question = { message, fallback, validate }
  return (await (parameter.secret ? context.ui.password(question) : context.ui.text(question))).trim()
}

/** For a value that a command turns out to need. Where nobody can be asked, the error names `label`. */
export function askForMissing(context: Context, label: string, hint: string, parameter: Parameter): Promise<string> {
  if (!context.ui.canAsk) throw badInput(`${label} is missing.`, hint)
  return askFor(context, parameter)
}
