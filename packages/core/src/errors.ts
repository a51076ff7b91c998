/** Each stable error code, with the exit code that scripts see for it. */
const exitCodes = {
  failure: 1,
  'bad-input': 2,
  password: 3,
  'too-few-signatures': 4,
  network: 5,
  config: 6,
  storage: 6,
  wallet: 7,
  'safe-not-found': 8,
  'transaction-not-found': 9,
  cancelled: 10,
  'false-hash': 11,
  'false-signature': 11,
  'false-state': 11,
  'danger-not-accepted': 11,
  reverted: 12,
} as const

export type ErrorCode = keyof typeof exitCodes

/** An expected failure: one sentence on what is wrong, and a hint on what to do. */
export class SafeError extends Error {
  override readonly name = 'SafeError'
  readonly exitCode: number

  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly hint: string,
    /** One line for each fault, when there are several. */
    readonly details: readonly string[] = [],
  ) {
    super(message)
    this.exitCode = exitCodes[code]
  }
}

type ErrorMaker = (message: string, hint: string, details?: readonly string[]) => SafeError

function errorOf(code: ErrorCode): ErrorMaker {
  return (message, hint, details) => new SafeError(code, message, hint, details)
}

export const badInput: ErrorMaker = errorOf('bad-input')
export const networkError: ErrorMaker = errorOf('network')
export const configError: ErrorMaker = errorOf('config')
export const storageError: ErrorMaker = errorOf('storage')
export const walletError: ErrorMaker = errorOf('wallet')
export const safeNotFound: ErrorMaker = errorOf('safe-not-found')
export const transactionNotFound: ErrorMaker = errorOf('transaction-not-found')
export const falseHash: ErrorMaker = errorOf('false-hash')
export const tooFewSignatures: ErrorMaker = errorOf('too-few-signatures')
export const falseSignature: ErrorMaker = errorOf('false-signature')
export const passwordError: ErrorMaker = errorOf('password')
export const revertedError: ErrorMaker = errorOf('reverted')

export const cancelled = (hint = 'Nothing more was done.'): SafeError => new SafeError('cancelled', 'Cancelled.', hint)

export const hasCode = (error: unknown, code: ErrorCode): error is SafeError =>
  error instanceof SafeError && error.code === code

/** For `catch`: one kind of failure gives `undefined`, and any other is thrown on. */
export function unlessCode(code: ErrorCode): (error: unknown) => undefined {
  return (error) => {
    if (!hasCode(error, code)) throw error
  }
}

/** For reads that a command can do without. */
export const unlessNetworkFails: (error: unknown) => undefined = unlessCode('network')

/** For a parser that says no by throwing. */
export function unlessThrows<T>(parse: () => T): T | undefined {
  try {
    return parse()
  } catch {
    return undefined
  }
}

/** For a value that is passed over if it is malformed. */
export function unlessBadInput<T>(read: () => T): T | undefined {
  try {
    return read()
  } catch (error) {
    if (hasCode(error, 'bad-input')) return undefined
    throw error
  }
}

/** One error for several network failures: the first one's, with the others' as details. */
export function joinErrors(failures: readonly SafeError[]): SafeError {
  const [{ message, hint }, ...others] = failures as [SafeError, ...SafeError[]]
  const details = others.map((other) => other.message)
  return networkError(message, hint, details)
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error))

/** Shows bad input in an error: short, and never whole if it could be a key, or a URL with one, pasted in the wrong place. */
export function quote(input: string): string {
  if (/^\s*([a-z]{3,8}\s+){11,}[a-z]{3,8}\s*$/i.test(input.slice(0, 400))) return '"(what looks like a mnemonic)"'
  const masked = input
    .slice(0, 200)
    .replace(
      /(\w:\/\/)(?:[^/?#]*@)?([^/?#]*)(.*)/s,
      (_, scheme: string, host: string, rest: string) => `${scheme}${host}${rest.length > 1 ? '/…' : rest}`,
    )
    .replace(/[0-9a-f]{56,}/gi, (digits) => `${digits.slice(0, 6)}…`)
  return `"${masked.length > 100 ? `${masked.slice(0, 100)}…` : masked}"`
}
