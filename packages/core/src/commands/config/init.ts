import type { Context } from '../../context.js'
import { BUILT_IN_CHAINS } from '../../store/chains.js'
import { configRecord } from '../../store/config.js'
import { SETTINGS, writeSettings } from '../../store/settings.js'
import { done, nextStep } from '../../view/layout.js'
import type { Input, Outcome } from '../declare.js'
import type { init } from './index.js'

const isBuiltIn = (id: string): boolean => BUILT_IN_CHAINS.some(({ chainId }) => chainId === id)

export async function run(context: Context, input: Input<typeof init>): Promise<Outcome> {
  const { storage, ui } = context
  const guided = ui.canAsk && !context.options.yes && !Object.values(input).some(Boolean)
  const hasEdits = Object.keys((await configRecord.read(storage)).chains).some(isBuiltIn)
  const reset =
    input.resetChains || (guided && hasEdits && (await ui.offer('Put the built-in chains back as they came?')))

  const keys: Record<string, string> = {}
  for (const name of ['safeApiKey', 'etherscanApiKey'] as const) {
    const key = guided
      ? await ui.password({ message: `${SETTINGS[name].about} (optional; Enter leaves it as it is)` })
      : input[name]
    if (key?.trim()) keys[name] = key.trim()
  }
  await writeSettings(storage, keys)
  if (reset) {
    await configRecord.update(storage, (config) => ({
      ...config,
      chains: Object.fromEntries(Object.entries(config.chains).filter(([id]) => !isBuiltIn(id))),
    }))
  }
  const location = storage.locate('config')
  return {
    message: 'Configuration saved',
    data: { location },
    view: [done(`Configuration saved in ${location}`), nextStep('wallet create')],
  }
}
