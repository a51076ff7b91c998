import type { Address } from 'viem'
import type { CommandResult, Input } from '../../command-line/declare.js'
import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import { parseJson } from '../../formats/json.js'
import { parseName, parseUint, textOf } from '../../formats/values.js'
import { connectUnlessOffline } from '../../network/connect.js'
import { getCode } from '../../network/eth.js'
import { addressPredictor, creationContracts } from '../../network/prediction.js'
import type { Creation } from '../../safe/creation.js'
import { labelled, readLabels } from '../../store/address-book.js'
import { type Chain, getChain, prefixed } from '../../store/chains.js'
import { assertSafeNameFree, listSafes, saveSafe } from '../../store/safes.js'
import { readSettings } from '../../store/settings.js'
import { done, fields, nextStep } from '../../view/layout.js'
import { assertCanJoin, parseThreshold } from '../../workflows/propose/settings-change.js'
import { accountFields, accountWord } from '../../workflows/resolve/accounts.js'
import { addressResolver } from '../../workflows/resolve/addresses.js'
import { deployAccount } from './deploy.js'
import type { create } from './index.js'

const SALTS_TRIED = 100

async function readOwners(context: Context, chain: Chain, text: string): Promise<Address[]> {
  const listed = text.trim().startsWith('[')
    ? (parseJson(text, '--owners') as unknown[])
    : text.split(',').filter((entry) => entry.trim() !== '')
  if (listed.length === 0) throw badInput('--owners names no owner.', 'Give addresses with commas between.')
  const resolve = await addressResolver(context, chain)
  const owners: Address[] = []
  for (const [index, entry] of listed.entries()) {
    const owner = await resolve(textOf(entry, `Owner ${index + 1}`), `Owner ${index + 1}`)
    assertCanJoin(chain, owner, owners)
    owners.push(owner)
  }
  return owners
}

/** The first salt whose address is neither deployed nor saved, unless one is given. */
async function plan(
  context: Context,
  chain: Chain,
  setup: Pick<Creation, 'owners' | 'threshold' | 'version'>,
  salt: bigint | undefined,
): Promise<{ creation: Creation; address: Address }> {
  const rpc = await connectUnlessOffline(context, chain)
  const contracts = await creationContracts(rpc, chain, setup.version)
  const predict = await addressPredictor(rpc, chain, contracts)
  const saved = (await listSafes(context.storage)).filter(({ chainId }) => chainId === chain.chainId)
  if (!rpc) context.ui.warn('Offline, it was not checked whether this address is already deployed.')
  for (let tried = 0n; tried < SALTS_TRIED; tried++) {
    const creation = { ...setup, ...contracts, saltNonce: salt ?? tried }
    const address = predict(creation)
    const isSaved = saved.some((safe) => safe.address === address)
    if (!isSaved && (!rpc || (await getCode(rpc, address)) === '0x')) return { creation, address }
    if (salt !== undefined) {
      const hint = isSaved
        ? 'Give another --salt-nonce.'
        : `Give another --salt-nonce, or run \`safe account open ${prefixed(chain, address)}\`.`
      throw badInput(`That Safe is already ${isSaved ? 'saved' : 'deployed'}, at ${address}.`, hint)
    }
  }
  throw badInput(`The first ${SALTS_TRIED} addresses for these owners are taken.`, 'Give a --salt-nonce.')
}

export async function run(context: Context, input: Input<typeof create>): Promise<CommandResult> {
  const { storage, ui } = context
  const name = parseName(input.name, '--name')
  const chain = await getChain(storage, input.chainId)
  const owners = await readOwners(context, chain, input.owners)
  const threshold = parseThreshold(input.threshold, owners.length)
  const salt = input.saltNonce === undefined ? undefined : parseUint(input.saltNonce, '--salt-nonce')
  const version = input.safeVersion ?? (await readSettings(context)).safeVersion
  assertSafeNameFree(await listSafes(storage), name)

  const { creation, address } = await ui.progress('Working out the address', () =>
    plan(context, chain, { owners, threshold, version }, salt),
  )
  const saltNonce = creation.saltNonce.toString()
  const saved = {
    name,
    chainId: chain.chainId,
    address,
    createdAt: new Date().toISOString(),
    creation: { ...creation, owners, saltNonce },
  }
  await saveSafe(storage, saved)

  const account = { chain, address, saved }
  const labels = await readLabels(storage, chain)
  const message = 'Safe created successfully'
  const summary = [
    done(message),
    ...fields([
      ['Name', name],
      ['Address', prefixed(chain, address)],
      ['Version', `${version}, salt nonce ${saltNonce}`],
      ['Threshold', `${threshold} of ${owners.length}`],
      ['Owners', ...owners.map((owner) => labelled(labels, owner))],
    ]),
  ]
  const offers = ui.canAsk && !input.noDeploy && !context.options.yes && !context.options.offline
  if (offers) ui.show(summary)
  if (offers && (await ui.offer('Deploy it now?'))) return deployAccount(context, account, {})
  return {
    message,
    data: { ...accountFields(account), deployed: false, owners, threshold, saltNonce, version },
    view: [...(offers ? [] : summary), nextStep(`account deploy ${accountWord(account)}`)],
  }
}
