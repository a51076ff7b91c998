import { askForMissing } from '../../command-line/ask.js'
import type { Run } from '../../command-line/declare.js'
import { chainId } from '../../command-line/parameters.js'
import { succeeded } from '../../command-line/results/succeeded.js'
import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import { parseAddress, parseName } from '../../formats/values.js'
import { getChain, prefixed } from '../../store/chains.js'
import { listSafes, sameSafe, savedCreationOf, saveSafe } from '../../store/safes.js'
import { type Field, nextStep } from '../../view/layout.js'
import { givenOrAsked } from '../../view/questions.js'
import { givenOrAskedName } from '../../workflows/accounts/name.js'
import { openLiveAccount } from '../../workflows/propose/propose.js'
import { accountFields, accountWord } from '../../workflows/resolve/accounts.js'
import type { open } from './index.js'

async function withChain(context: Context, text: string, named: string | undefined): Promise<string> {
  if (text.includes(':')) return text
  const address = parseAddress(text, 'The Safe')
  const hint = `Give it, or a prefix as in eth:${address}.`
  const chain = named ?? (await askForMissing(context, '--chain-id', hint, chainId))
  return prefixed(await getChain(context.storage, chain), address)
}

export const run: Run<typeof open> = async (context, input) => {
  if (input.name !== undefined) parseName(input.name, '--name')
  const named = input.chainId === undefined ? undefined : await getChain(context.storage, input.chainId)
  const {
    chain,
    address,
    live,
    saved: before,
  } = await givenOrAsked(context.ui, input.address, '<address>', { message: 'Address of the Safe' }, async (text) => {
    const account = await openLiveAccount(context, await withChain(context, text, input.chainId))
    if (named && named.chainId !== account.chain.chainId)
      throw badInput(`The prefix is that of ${account.chain.name}, and --chain-id is not.`, 'Give only one of them.')
    return account
  })
  const others = (await listSafes(context.storage)).filter(
    (safe) => !sameSafe(safe, { chainId: chain.chainId, address }),
  )
  const name = await givenOrAskedName(context, input.name, others)
  const { version, singleton, owners, threshold } = live.safe
  const createdAt = before?.createdAt ?? new Date().toISOString()
  const saved = { name, chainId: chain.chainId, address, version, singleton, createdAt }
  await saveSafe(context.storage, { ...saved, deployedWith: savedCreationOf(before), copyOf: before?.copyOf })
  const account = { chain, address, saved }
  const data = { ...accountFields(account), deployed: true, version, owners, threshold }
  const rows: Field[] = [
    ['Name', name],
    ['Address', prefixed(chain, address)],
    ['Version', version],
    ['Threshold', `${threshold} of ${owners.length}`],
  ]
  return succeeded('Safe opened successfully', data, rows, nextStep(`account info ${accountWord(account)}`))
}
