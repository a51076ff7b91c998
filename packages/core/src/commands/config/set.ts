import { askForMissing } from '../../command-line/ask.js'
import type { Run } from '../../command-line/declare.js'
import { checkedSetting, SETTINGS, settingNamed, writeSettings } from '../../store/settings.js'
import { givenOrAsked } from '../../view/questions.js'
import { maskedSetting } from '../../workflows/config/masked.js'
import type { set } from './index.js'

export const run: Run<typeof set> = async (context, input) => {
  const key = settingNamed(input.key)
  const { about, choices, secret, fallback } = SETTINGS[key]
  const hint = 'Give "" to restore the default.'
  const question = { message: about, secret, optional: true }
  const value =
    input.value === undefined && choices
      ? await askForMissing(context, '<value>', hint, { about, choices })
      : await givenOrAsked(
          context.ui,
          input.value?.trim(),
          '<value>',
          question,
          (text) => checkedSetting(key, text),
          hint,
        )
  await writeSettings(context.storage, { [key]: value })
  return { message: `Setting ${key} saved`, data: { key, value: maskedSetting(key, value || fallback) } }
}
