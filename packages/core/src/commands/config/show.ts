import type { Run } from '../../command-line/declare.js'
import { listOfferedChains } from '../../store/chains.js'
import { readSettings, SETTING_NAMES, SETTINGS } from '../../store/settings.js'
import { type Field, fields, nextStep } from '../../view/layout.js'
import { dim } from '../../view/text.js'
import { maskedChain, maskedSetting } from '../../workflows/config/masked.js'

export const run: Run = async (context) => {
  const values = await readSettings(context)
  const settings = Object.fromEntries(SETTING_NAMES.map((name) => [name, maskedSetting(name, values[name])]))
  const chains = (await listOfferedChains(context.storage)).map(maskedChain)
  const location = context.storage.locate('config')
  const rows = SETTING_NAMES.flatMap((name): Field[] => [
    [name, settings[name] || '(not set)'],
    [' ', dim(SETTINGS[name].about)],
  ])
  return {
    message: 'Configuration retrieved',
    data: { location, settings, chains },
    view: [...fields(rows), '', `Stored in ${location}`, nextStep('config chains list', `${chains.length} chains`)],
  }
}
