import { askFor } from '../../command-line/ask.js'
import type { CommandResult, Input } from '../../command-line/declare.js'
import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import { SETTINGS, settingNamed, writeSettings } from '../../store/settings.js'
import { maskedSetting } from '../../workflows/config/masked.js'
import type { set } from './index.js'

export async function run(context: Context, input: Input<typeof set>): Promise<CommandResult> {
  const key = settingNamed(input.key)
  const { about, choices, secret, fallback } = SETTINGS[key]
  if (input.value === undefined && !context.ui.canAsk)
    throw badInput('<value> is missing.', 'Give "" to restore the default.')
  const value = input.value?.trim() ?? (await askFor(context, { about, choices, secret }))
  await writeSettings(context.storage, { [key]: value })
  return { message: `Setting ${key} saved`, data: { key, value: maskedSetting(key, value || fallback) } }
}
