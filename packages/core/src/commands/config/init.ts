import type { Run } from '../../command-line/declare.js'
import { isAddedChain } from '../../store/chain-changes.js'
import { configRecord } from '../../store/config.js'
import { checkedSetting, SETTINGS, writeSettings } from '../../store/settings.js'
import { done, nextStep } from '../../view/layout.js'
import { askUntilValid } from '../../view/questions.js'
import type { init } from './index.js'

export const run: Run<typeof init> = async (context, input) => {
  const { storage, ui } = context
  const guided = ui.canAsk && !context.options.yes && !Object.values(input).some(Boolean)
  const { chains } = await configRecord.read(storage)
  const hasEdits = Object.keys(chains).some((id) => !isAddedChain(chains, id))
  const reset =
    input.resetChains || (guided && hasEdits && (await ui.offer('Put the built-in chains back as they came?')))

  const keys: Record<string, string> = {}
  for (const name of ['safeApiKey', 'etherscanApiKey'] as const) {
    const message = `${SETTINGS[name].about} (optional; Enter leaves it as it is)`
    const key = guided
      ? await askUntilValid(ui, { message, secret: true, optional: true }, (text) => checkedSetting(name, text))
      : input[name]
    if (key?.trim()) keys[name] = key.trim()
  }
  await writeSettings(storage, keys)
  if (reset) {
    await configRecord.update(storage, (config) => ({
      ...config,
      chains: Object.fromEntries(Object.entries(config.chains).filter(([id]) => isAddedChain(config.chains, id))),
    }))
  }
  const location = storage.locate('config')
  return {
    message: 'Configuration saved',
    data: { location },
    view: [done(`Configuration saved in ${location}`), nextStep('wallet create')],
  }
}
