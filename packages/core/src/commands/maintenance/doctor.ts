import type { Run } from '../../command-line/declare.js'
import { SafeError } from '../../errors.js'
import { plural } from '../../view/layout.js'
import { dim, green, type Line, red, yellow } from '../../view/text.js'
import { runChecks } from '../../workflows/doctor.js'

const BADGES = { ok: green('ok      '), failed: red('FAILED  '), note: yellow('note    ') }

export const run: Run = async (context) => {
  const checks = await runChecks(context)
  const failed = checks.filter(({ status }) => status === 'failed')
  const first = failed[0]?.error
  return {
    message: 'Everything that is in use works',
    data: { checks: checks.map(({ error, ...rest }) => ({ ...rest, hint: error?.hint })) },
    view: checks.flatMap(({ name, status, detail, error }): Line[] => [
      { prefix: BADGES[status], body: `${name}: ${detail}` },
      ...(error ? [{ prefix: ' '.repeat(8), body: dim(error.hint) }] : []),
    ]),
    failure: first && new SafeError(first.code, `${plural(failed.length, 'check')} failed.`, first.hint),
  }
}
