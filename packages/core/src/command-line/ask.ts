import type { Context } from '../context.js'
import { badInput, configError, type SafeError, safeNotFound, transactionNotFound, walletError } from '../errors.js'
import type { Choice } from '../ports/prompts.js'
import { chainOrStandIn, listChains, listOfferedChains, prefixed } from '../store/chains.js'
import { listSafes } from '../store/safes.js'
import { SETTING_NAMES } from '../store/settings.js'
import { listEntries, readTransactions } from '../store/transactions.js'
import { walletsRecord } from '../store/wallets.js'
import { askUntilValid, SEARCH_FROM } from '../view/questions.js'
import { resolveAccount } from '../workflows/resolve/accounts.js'
import { addressResolver } from '../workflows/resolve/addresses.js'
import type { Parameter, RawInput, ValueKind } from './declare.js'

/** No Safe can have this value as its name. */
const ANOTHER_SAFE: Choice = { value: '\0', label: 'Another Safe', hint: 'by its address or link' }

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

/** A Safe that is not saved, as `resolveAccount` takes it. */
const askForOtherSafe = (context: Context): Promise<string> =>
  askUntilValid(context.ui, { message: 'The Safe: eth:0x…, or a Safe{Wallet} link' }, async (answer) => {
    await resolveAccount(context, answer)
    return answer
  })

/** An address on the chain of the command's Safe. A name is looked up once, and the command gets what it stood for. */
async function askForAddress(context: Context, message: string, account: string): Promise<string> {
  const { chain } = await resolveAccount(context, account)
  const { anyAddress } = await import('../workflows/resolve/address-questions.js')
  return askUntilValid(context.ui, anyAddress(context, chain, message), await addressResolver(context, chain))
}

/**
 * Asks for one parameter: with a picker if it names something that is stored, and otherwise as checked text.
 * `earlier` holds the flags, and the answers so far.
 */
export async function askFor(context: Context, parameter: Parameter, earlier: RawInput = {}): Promise<string> {
  const { kind, fallback, required, secret } = parameter
  const message = parameter.ask ?? parameter.about
  const nothingToPick = kind && NOTHING_TO_PICK[kind]
  const choices =
    (kind === 'setting' ? SETTING_NAMES : parameter.choices)?.map((value) => ({ value, label: value })) ??
    (nothingToPick && (await candidatesFor(context, kind)))
  if (choices) {
    if (choices.length === 0 && nothingToPick) throw nothingToPick()
    const searchable = choices.length >= SEARCH_FROM
    if (kind !== 'account') return context.ui.select({ message, choices, searchable })
    const chosen = await context.ui.select({ message, choices: [...choices, ANOTHER_SAFE], searchable })
    return chosen === ANOTHER_SAFE.value ? askForOtherSafe(context) : chosen
  }
  if (kind === 'address' && typeof earlier.account === 'string') return askForAddress(context, message, earlier.account)
  if (kind === 'file') return (await import('../workflows/resolve/files.js')).askForPath(context, message)
  const check = kind && (await import('./check-answer.js')).CHECKS[kind]
  return askUntilValid(context.ui, { message, fallback, secret, optional: !required }, async (answer, what) => {
    if (answer !== '') await check?.(answer, what, context, earlier)
    return answer
  })
}

/** For a value that a command turns out to need. Where nobody can be asked, the error names `label`. */
export function askForMissing(context: Context, label: string, hint: string, parameter: Parameter): Promise<string> {
  if (!context.ui.canAsk) throw badInput(`${label} is missing.`, hint)
  return askFor(context, parameter)
}
