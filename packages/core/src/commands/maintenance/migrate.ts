import type { Run } from '../../command-line/declare.js'
import { merged } from '../../command-line/results/merged.js'
import { migrateFrom } from '../../workflows/migrate/migrate.js'
import type { migrate } from './index.js'

export const run: Run<typeof migrate> = async (context, input) => {
  // In the page, the five files are dropped into the workspace.
  const directory = input.from ?? (await context.host?.officialDirectory()) ?? '.'
  return merged("The official CLI's data was brought over", await migrateFrom(context, directory))
}
