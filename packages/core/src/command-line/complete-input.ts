import type { Context } from '../context.js'
import { badInput } from '../errors.js'
import { type CommandSpec, flagOf, type RawInput } from './declare.js'
import { account } from './parameters.js'

/** With a Safe in use, `add-owner 0x…` means the owner, and not the Safe. */
function withSessionAccount({ session }: Context, { args = {} }: CommandSpec, input: RawInput): RawInput {
  const keys = Object.keys(args)
  const position = keys.indexOf('account')
  const given = keys.map((key) => input[key]).filter((value) => value !== undefined)
  if (!session.account || position < 0 || given.length >= keys.length) return input
  if (given.length < position) return { ...input, [keys[position] ?? '']: session.account }
  const shifted = given.toSpliced(position, 0, session.account)
  return { ...input, ...Object.fromEntries(keys.map((key, index) => [key, shifted[index]])) }
}

/** Fills in what is missing: from the session, from a prompt, or from a default. Otherwise it names what to give. */
export async function completeInput(context: Context, declared: CommandSpec, given: RawInput): Promise<RawInput> {
  if (given.draft === true && (given.nonce ?? given.split) !== undefined)
    throw badInput('--draft makes no transaction, so it takes neither --nonce nor --split.', 'Leave one of them out.')
  // Beside --nonce or --all, the argument that would name a transaction names its Safe.
  const namesSafe = declared.args?.tx !== undefined && (given.nonce !== undefined || given.all === true)
  const spec = namesSafe ? { ...declared, args: { tx: account } } : declared
  const input: RawInput = namesSafe
    ? { ...given, tx: given.tx ?? context.session.account }
    : { ...withSessionAccount(context, spec, given) }
  const parameters = [
    ...Object.entries(spec.args ?? {}).map(([key, parameter]) => ({
      ...{ key, parameter },
      label: namesSafe ? '<account>' : `<${key}>`,
    })),
    ...Object.entries(spec.options ?? {}).map(([key, parameter]) => ({ key, parameter, label: flagOf(key) })),
  ]

  const missing = parameters.filter(({ key }) => {
    const value = input[key]
    return value === undefined || (Array.isArray(value) && value.length === 0)
  })
  const required = missing.filter(({ parameter }) => parameter.required)
  if (required.length > 0 && !context.ui.canAsk) {
    const labels = required.map(({ label }) => label).join(', ')
    throw badInput(`${labels} ${required.length === 1 ? 'is' : 'are'} missing.`, `See \`safe ${spec.name} --help\`.`)
  }

  const guided = required.some(({ parameter }) => parameter.value !== undefined)
  for (const { key, parameter } of missing) {
    if (parameter.askedLater) continue
    if (parameter.required || (guided && parameter.ask)) {
      const answer = await (await import('./ask.js')).askFor(context, parameter, input)
      input[key] = parameter.repeat ? [answer] : answer || undefined
    } else input[key] ??= parameter.fallback
  }
  return input
}
