import type { Run } from '../../command-line/declare.js'
import { badInput } from '../../errors.js'
import { dim } from '../../view/text.js'

export const run: Run = async (context) => {
  const { ui, options } = context
  if (!ui.canAsk) throw badInput('The shell needs a terminal.', 'In a script, run each command by itself.')
  ui.show([dim('Type help for the commands, and exit to leave. Tab completes; Ctrl-R searches history.')])
  await context.runShell?.([...(options.offline ? ['--offline'] : []), ...(options.color ? [] : ['--no-color'])])
  return { message: 'The shell has ended', view: [] }
}
