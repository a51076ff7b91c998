import type { Parameter, Run } from '../../command-line/declare.js'
import { selectChain } from '../../command-line/select.js'
import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import type { Chain } from '../../store/chains.js'
import { configRecord } from '../../store/config.js'
import { askUntilValid } from '../../view/questions.js'
import {
  applyChanges,
  assertShortNameFree,
  type ChainChanges,
  givenFields,
  saveChain,
} from '../../workflows/config/chains.js'
import { maskedChain } from '../../workflows/config/masked.js'
import { chainsEdit } from './index.js'

const EDITABLE = ['rpcUrl', 'witnessUrl', 'serviceUrl', 'explorer', 'name', 'shortName', 'currency'] as const

async function askForChange(context: Context, chain: Chain): Promise<ChainChanges> {
  if (!context.ui.canAsk)
    throw badInput('No change is given.', 'Give --rpc-url or another flag of `safe config chains edit --help`.')
  const masked = maskedChain(chain)
  const shown = { ...masked, witnessUrl: masked.witnessUrls?.join(', ') }
  const choices = EDITABLE.map((value) => ({ value, label: chainsEdit.options[value].about, hint: shown[value] }))
  const message = `What should change for ${chain.name}?`
  const key = (await context.ui.select({ message, choices })) as (typeof EDITABLE)[number]
  const { about, secret }: Parameter = chainsEdit.options[key]
  const optional = key === 'serviceUrl' || key === 'explorer' || key === 'witnessUrl'
  const isList = key === 'rpcUrl' || key === 'witnessUrl'
  return askUntilValid(context.ui, { message: about, secret, optional }, async (answer) => {
    const changes = { rpcUrl: [], witnessUrl: [], contract: [], [key]: isList ? [answer] : answer }
    assertShortNameFree(await configRecord.read(context.storage), applyChanges(chain, changes))
    return changes
  })
}

export const run: Run<typeof chainsEdit> = async (context, { chain: named, chainId, ...given }) => {
  const before = await selectChain(context, { chain: named, chainId })
  const isGiven = Object.values(given)
    .flat()
    .some((value) => value !== undefined)
  const changes = isGiven ? given : await askForChange(context, before)
  const chain = applyChanges(before, changes)
  await saveChain(context, chain, givenFields(changes))
  return { message: `Chain ${chain.name} saved`, data: maskedChain(chain) }
}
