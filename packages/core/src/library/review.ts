import { asSafeError, createContext } from '../command-line/run.js'
import type { Context } from '../context.js'
import { badInput } from '../errors.js'
import { parseUrl, textOf } from '../formats/values.js'
import { readWalletLink } from '../formats/wallet-link.js'
import { isObject } from '../is-object.js'
import type { Platform } from '../ports/platform.js'
import type { TerminalPort } from '../ports/terminal.js'
import { createMemoryStorage } from '../store/memory.js'
import { isSandbox } from '../store/sandbox.js'
import { harmless, toJson } from '../view/harmless.js'
import { throwIfCancelled } from '../waiting.js'
import { resolveTransaction } from '../workflows/resolve/transactions.js'
import { withGivenRpc } from './given-rpc.js'
import { assertKnownKeys } from './known-keys.js'
import { reviewAsJson } from './review-workflow.js'
import { notATransaction, textOfTransaction } from './source.js'
import type { ReviewOptions, TransactionReview } from './types.js'

const SWITCHES = ['offline', 'abiLookup', 'raw'] as const
const OPTIONS = ['rpcUrl', 'platform', ...SWITCHES, 'signal', 'onWarning']

const refuse = (): Promise<never> => Promise.reject(notATransaction())
const NO_FILES = { read: refuse, write: refuse, list: refuse, remove: refuse }
const NO_OUTPUT = { isTerminal: false, write() {} }
const NO_TERMINAL: TerminalPort = {
  stdout: NO_OUTPUT,
  stderr: NO_OUTPUT,
  interactive: false,
  size: () => ({ columns: 80, rows: 24 }),
  onResize: () => () => {},
  onInput: () => () => {},
  readPiped: refuse,
}

function checkOptions(options: unknown): void {
  if (!isObject(options)) throw badInput('The options are not an object.', 'Write them as in { rpcUrl }.')
  assertKnownKeys(options, OPTIONS, 'option')
  for (const name of SWITCHES) {
    if (options[name] !== undefined && typeof options[name] !== 'boolean')
      throw badInput(`${name} is not true or false.`, 'Give one of those, or leave it out.')
  }
  if (options.signal !== undefined && !(isObject(options.signal) && 'aborted' in options.signal))
    throw badInput('signal is not an AbortSignal.', 'Give one, or leave it out.')
  if (options.offline === false && options.rpcUrl === undefined && !options.platform)
    throw badInput('An online review needs an RPC.', 'Give rpcUrl or platform.')
}

/** A context that cannot print, ask, or read a file, whichever platform it comes from. */
function silentContext(options: ReviewOptions, fallback: Platform, signal: AbortSignal): Context {
  const platform = options.platform ?? { ...fallback, storage: createMemoryStorage(), env: {} }
  const offline = options.offline ?? (options.rpcUrl === undefined && !options.platform)
  const silent = { ...platform, files: NO_FILES, terminal: NO_TERMINAL }
  const context = createContext(silent, { json: true, offline }, { signal })
  return { ...context, ui: { ...context.ui, warn: (message) => options.onWarning?.(harmless(message)) } }
}

async function review(context: Context, source: unknown, options: ReviewOptions): Promise<TransactionReview> {
  const { platform, raw = false, abiLookup = Boolean(platform) } = options
  const rpcUrl = options.rpcUrl === undefined ? undefined : parseUrl(textOf(options.rpcUrl, 'rpcUrl'), 'rpcUrl')
  const text = textOfTransaction(source)
  if (!platform && readWalletLink(text)) {
    throw badInput(
      'A Safe{Wallet} link only names a transaction, which has to be fetched from the Transaction Service.',
      'Give a platform, whose chains name their services.',
    )
  }
  const transaction = await resolveTransaction(context, text)
  if (rpcUrl && isSandbox(transaction)) throw badInput('The sandbox chain has no RPC.', 'Leave out rpcUrl.')
  const storage = rpcUrl ? await withGivenRpc(context.storage, transaction.chainId, rpcUrl) : context.storage
  // Following a link may have connected to the platform's own RPC.
  const connections = rpcUrl ? new Map() : context.connections
  const data = await reviewAsJson({ ...context, storage, connections }, transaction, { raw, noAbiLookup: !abiLookup })
  return JSON.parse(toJson(data)) as TransactionReview
}

/** `fallback` lends its network when the caller gives no platform. Its store and environment are not used. */
export async function reviewSource(
  source: unknown,
  options: ReviewOptions,
  fallback: Platform,
): Promise<TransactionReview> {
  checkOptions(options)
  const controller = new AbortController()
  const abort = (): void => controller.abort()
  options.signal?.addEventListener('abort', abort)
  try {
    if (options.signal) throwIfCancelled(options.signal)
    return await review(silentContext(options, fallback, controller.signal), source, options)
  } catch (error) {
    throw asSafeError(error, controller.signal)
  } finally {
    options.signal?.removeEventListener('abort', abort)
    // A request beside one that failed must not keep the caller's process alive.
    abort()
  }
}
