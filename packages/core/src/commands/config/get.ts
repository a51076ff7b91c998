import type { Run } from '../../command-line/declare.js'
import { readSettings, settingNamed } from '../../store/settings.js'
import { unbroken } from '../../view/layout.js'
import { maskedSetting } from '../../workflows/config/masked.js'
import type { get } from './index.js'

export const run: Run<typeof get> = async (context, input) => {
  const key = settingNamed(input.key)
  const value = maskedSetting(key, (await readSettings(context))[key])
  return { message: 'Setting retrieved', data: { key, value }, view: [unbroken(value)] }
}
