import type { Context } from '../context.js'
import { badInput, passwordError } from '../errors.js'
import { decodeText } from '../formats/text.js'

const REMOTE_TRIES = 3
const MIN_LENGTH = 8
const MAX_SECRET_FILE_BYTES = 64 * 1024
const SOURCES = 'Set SAFE_WALLET_PASSWORD, or give --password-file <path>.'

/** Errors name the flag and not the path, in case the secret itself was given in its place. */
export async function readSecretFile(context: Context, path: string, flag: string): Promise<string> {
  const bytes =
    path === '-'
      ? await context.terminal.readPiped(MAX_SECRET_FILE_BYTES)
      : await context.files.read(path, MAX_SECRET_FILE_BYTES)
  if (!bytes)
    throw badInput(
      `The file given to ${flag} does not exist.`,
      `${flag} takes the path of a file, or - for piped input.`,
    )
  const secret = decodeText(bytes, `The file given to ${flag}`).trim()
  if (secret === '') throw badInput(`The file given to ${flag} is empty.`, 'Check the path.')
  return secret
}

/** In the official CLI's order: the environment, then the file, then the flag. */
export async function givenPassword(context: Context): Promise<string | undefined> {
  const { password, passwordFile } = context.options
  if (context.env.SAFE_WALLET_PASSWORD && (passwordFile || password)) {
    context.ui.warn(
      `SAFE_WALLET_PASSWORD is set, and is used in place of ${passwordFile ? '--password-file' : '--password'}.`,
    )
  }
  return (
    context.env.SAFE_WALLET_PASSWORD ||
    (passwordFile ? readSecretFile(context, passwordFile, '--password-file') : password || undefined)
  )
}

/**
 * Runs `attempt`, which gives `undefined` for a wrong password. A person is asked until Ctrl-C: after a last
 * try, the next would be typed into the system's shell. A remote user has no such shell, and gets three.
 */
export async function withPassword<T>(
  context: Context,
  subject: string,
  attempt: (password: string) => Promise<T | undefined>,
  given?: string,
): Promise<T> {
  const { ui } = context
  const supplied = given ?? (await givenPassword(context))
  if (supplied === undefined && !ui.canAsk) throw passwordError(`The password for ${subject} is needed.`, SOURCES)
  for (let tries = 1; ; tries++) {
    const password = supplied ?? (await ui.password({ message: `Password for ${subject}` }))
    const result = await ui.progress('Checking the password', () => attempt(password))
    if (result !== undefined) return result
    if (supplied !== undefined || (context.session.remote && tries === REMOTE_TRIES)) {
      throw passwordError(`The password for ${subject} is wrong.`, 'Check it and try again. Nothing was changed.')
    }
    ui.warn('That password is wrong. Try again, or stop with Ctrl-C.')
  }
}

/** A password to encrypt with. A short one from a script is taken with a warning, as the official CLI takes it. */
export async function newPassword(
  { ui }: Context,
  subject: string,
  given: string | undefined,
  hint = SOURCES,
): Promise<string> {
  if (given !== undefined) {
    if (given.length < MIN_LENGTH) ui.warn(`A password of under ${MIN_LENGTH} characters is easy to guess.`)
    return given
  }
  if (!ui.canAsk) throw passwordError(`A new password for ${subject} is needed.`, hint)
  for (;;) {
    const password = await ui.password({
      message: `New password for ${subject}`,
      validate: (answer) => (answer.length < MIN_LENGTH ? `Use at least ${MIN_LENGTH} characters.` : undefined),
    })
    if ((await ui.password({ message: 'Repeat the password' })) === password) return password
    ui.warn('The two passwords differ.')
  }
}
