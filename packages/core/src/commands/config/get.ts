import type { CommandResult, Input } from '../../command-line/declare.js'
import type { Context } from '../../context.js'
import { readSettings, settingNamed } from '../../store/settings.js'
import { unbroken } from '../../view/layout.js'
import { maskedSetting } from '../../workflows/config/masked.js'
import type { get } from './index.js'

export async function run(context: Context, input: Input<typeof get>): Promise<CommandResult> {
  const key = settingNamed(input.key)
  const value = maskedSetting(key, (await readSettings(context))[key])
  return { message: 'Setting retrieved', data: { key, value }, view: [unbroken(value)] }
}
