import type { CommandResult, Input } from '../../command-line/declare.js'
import { merged } from '../../command-line/results/merged.js'
import type { Context } from '../../context.js'
import { migrateFrom } from '../../workflows/migrate/migrate.js'
import type { migrate } from './index.js'

export async function run(context: Context, input: Input<typeof migrate>): Promise<CommandResult> {
  // In the page, the five files are dropped into the workspace.
  const directory = input.from ?? (await context.host?.officialDirectory()) ?? '.'
  return merged("The official CLI's data was brought over", await migrateFrom(context, directory))
}
