import type { Context, GlobalOptions, Session } from '../context.js'
import { badInput, cancelled, messageOf, SafeError } from '../errors.js'
import type { Platform } from '../ports/platform.js'
import type { JsonObject, StoragePort } from '../ports/storage.js'
import { brief, toJson } from '../view/harmless.js'
import { done, plural } from '../view/layout.js'
import { dim, red } from '../view/text.js'
import { createUi } from '../view/ui.js'
import { throwIfCancelled } from '../waiting.js'
import { completeInput } from './complete-input.js'
import type { Catalog, Command, CommandResult } from './declare.js'
import { type Globals, parseArguments } from './parse.js'

/** How a command line ended. */
export interface CommandOutcome {
  /** As in `tx sign`. Absent if the line named none, or asked for help. */
  command?: string
  exitCode: number
  /** What `--json` prints. A command that handles secrets gives only `success`, and one that prints a file no fields. */
  result: JsonObject
}

export interface RunOptions {
  onOutcome?(outcome: CommandOutcome): void
  /** Aborting it cancels the command, which then ends with exit code 10. */
  signal?: AbortSignal
  session?: Session
}

const MOST_DETAILS = 20

function optionsFrom({ env }: Platform, globals: Partial<Globals>): GlobalOptions {
  const { json = false, quiet = false, yes = false, offline = false, noColor, rpcUrl: _, ...given } = globals
  const color = !noColor && !env.NO_COLOR && env.TERM !== 'dumb'
  return { ...given, json: json || env.SAFE_OUTPUT_FORMAT === 'json', quiet, yes, offline, color }
}

/** Work that was abandoned on Ctrl-C may still be running, and must not store anything when it ends. */
const unlessCancelled = (storage: StoragePort, signal: AbortSignal): StoragePort => ({
  get: (key) => storage.get(key),
  list: (folder) => storage.list(folder),
  locate: (key) => storage.locate(key),
  async update(key, change, options) {
    throwIfCancelled(signal)
    await storage.update(key, change, options)
  },
})

export function createContext(
  platform: Platform,
  globals: Partial<Globals>,
  { signal = new AbortController().signal, session = {} }: RunOptions,
): Context {
  const options = optionsFrom(platform, globals)
  const storage = unlessCancelled(platform.storage, signal)
  return {
    ...platform,
    storage,
    options,
    signal,
    session,
    ui: createUi(platform, options, signal),
    connections: new Map(),
    held: {},
  }
}

export function asSafeError(error: unknown, signal: AbortSignal): SafeError {
  if (error instanceof SafeError) return error
  if (signal.aborted) return cancelled()
  // The page's loader runs before any code is checked, and so cannot import SafeError.
  if (error instanceof Error && error.name === 'NotLoaded')
    return new SafeError('failure', error.message, 'If it happens again while you are online, do not trust this host.')
  // An unexpected error may come from a library that quotes its input.
  const message = brief(messageOf(error).replace(/[0-9a-f]{60,}/gi, '…'), 300)
  return new SafeError(
    'failure',
    `Something unexpected failed: ${message}`,
    'This is a fault in safe. Please report it.',
  )
}

function jsonOf({ message, data, failure }: CommandResult): object {
  if (!failure) return { success: true, message, ...data }
  const { exitCode, code, hint, details } = failure
  return {
    success: false,
    error: failure.message,
    exitCode,
    code,
    hint,
    details: details.length > 0 ? details : undefined,
    ...data,
  }
}

function outcomeOf(command: Command | undefined, result: CommandResult): CommandOutcome {
  const json = command?.handlesSecrets ? { success: !result.failure } : jsonOf(result)
  return {
    command: command?.name,
    exitCode: result.failure?.exitCode ?? 0,
    result: JSON.parse(toJson(json)) as JsonObject,
  }
}

function report({ options, terminal, ui }: Context, result: CommandResult): number {
  const { message, view, raw, failure } = result
  if (raw !== undefined) terminal.stdout.write(raw)
  else if (options.json) terminal.stdout.write(`${toJson(jsonOf(result), 2)}\n`)
  else if (!options.quiet && (view || !failure)) ui.print(view ?? [done(message)])

  if (failure && !options.json) {
    const details = failure.details.slice(0, MOST_DETAILS).map((body) => ({ prefix: '  - ', body }))
    const more = failure.details.length - details.length
    if (more > 0) details.push({ prefix: '  ', body: `… and ${plural(more, 'other')}; --json lists them all.` })
    ui.alert([
      { prefix: red('Error: '), body: failure.message },
      ...details,
      { prefix: dim('Hint: '), body: failure.hint },
    ])
  }
  return failure?.exitCode ?? 0
}

function assertAllowedRemotely(
  { name, handlesSecrets, localOnly }: Command,
  { password, passwordFile, keystore, rpcUrl }: Globals,
): void {
  if (handlesSecrets || localOnly) throw badInput(`${name} is not available remotely.`, 'Run it on the host itself.')
  if (keystore !== undefined) throw badInput('--keystore is not available remotely.', "Use one of the host's wallets.")
  if (rpcUrl !== undefined) throw badInput('--rpc-url is not available remotely.', "Use one of the host's chains.")
  if (password !== undefined || passwordFile !== undefined) {
    throw badInput(
      'A password is only taken at its prompt here.',
      'Everyone who is watching can read the line that you type.',
    )
  }
}

function assertKeyless({ name, handlesSecrets, copiesKeys }: Command, { keystore }: Globals): void {
  const refused = handlesSecrets || copiesKeys ? name : keystore !== undefined && '--keystore'
  if (!refused) return
  throw badInput(
    `${refused} is not available here: no key may be made, kept or opened in this terminal.`,
    'Sign with a wallet that keeps its own key: `safe wallet connect`.',
  )
}

export const reportError = (context: Context, error: unknown): number =>
  report(context, { message: '', failure: asSafeError(error, context.signal) })

export async function runCommandLine(
  catalog: Catalog,
  platform: Platform,
  argv: readonly string[],
  options: RunOptions,
  runShell: Context['runShell'],
): Promise<number> {
  // Until the line is parsed, this is all that is known of how to report an error.
  const early = { json: argv.includes('--json'), noColor: argv.includes('--no-color') }
  let context = createContext(platform, early, options)
  let named: Command | undefined
  function finish(result: CommandResult): number {
    const exitCode = report(context, result)
    options.onOutcome?.(outcomeOf(named, result))
    return exitCode
  }
  try {
    // A panel belongs to one command.
    await platform.panel?.show(undefined)
    const { stdout } = platform.terminal
    const columns = stdout.isTerminal ? Math.min(platform.terminal.size().columns, 100) : 80
    const parsed = parseArguments(catalog.commandsFor(context.session), catalog.groups, argv, columns)
    if ('text' in parsed) return finish({ message: '', raw: parsed.text })
    const { command, input, globals } = parsed
    named = command
    context = { ...createContext(platform, globals, options), runShell }
    if (context.session.remote) assertAllowedRemotely(command, globals)
    if (platform.refusesKeys) assertKeyless(command, globals)
    if (globals.keystore !== undefined && globals.wallet !== undefined) {
      throw badInput('--keystore and --wallet each choose who signs.', 'Give one of them.')
    }
    if (globals.password !== undefined) {
      context.ui.warn('--password can be seen by other programs and in shell history. Prefer --password-file.')
    }
    if (globals.rpcUrl !== undefined) {
      context = await (await import('../workflows/resolve/given-rpc.js')).withRpcUrl(context, globals.rpcUrl)
      if (command.options?.chainId) input.chainId ??= context.options.rpcChainId
    }
    return finish(await command.run(context, await completeInput(context, command, input)))
  } catch (error) {
    return finish({ message: '', failure: asSafeError(error, context.signal) })
  } finally {
    await context.held.extensions?.then((connection) => connection.close()).catch(() => {})
  }
}
