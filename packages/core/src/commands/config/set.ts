import { askForMissing } from '../../command-line/ask.js'
import type { Run } from '../../command-line/declare.js'
import { SETTINGS, settingNamed, writeSettings } from '../../store/settings.js'
import { maskedSetting } from '../../workflows/config/masked.js'
import type { set } from './index.js'

export const run: Run<typeof set> = async (context, input) => {
  const key = settingNamed(input.key)
  const { about, choices, secret, fallback } = SETTINGS[key]
  const hint = 'Give "" to restore the default.'
  const value = input.value?.trim() ?? (await askForMissing(context, '<value>', hint, { about, choices, secret }))
  await writeSettings(context.storage, { [key]: value })
  return { message: `Setting ${key} saved`, data: { key, value: maskedSetting(key, value || fallback) } }
}
