import type { Address } from 'viem'
import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import { parseJson } from '../../formats/json.js'
import { parseUint, textOf } from '../../formats/values.js'
import { connectUnlessOffline } from '../../network/connect.js'
import { getCode } from '../../network/eth.js'
import { addressPredictor, creationContracts, multichainContracts } from '../../network/prediction.js'
import type { Creation } from '../../safe/creation.js'
import { type Chain, getChain, prefixed } from '../../store/chains.js'
import { listSafes, saveSafe, toSavedCreation } from '../../store/safes.js'
import { readSettings } from '../../store/settings.js'
import { givenOrAsked } from '../../view/questions.js'
import { assertCanJoin, givenOrAskedThreshold } from '../propose/settings-change.js'
import { anyAddress } from '../resolve/address-questions.js'
import { addressResolver } from '../resolve/addresses.js'
import { givenOrAskedName } from './name.js'

const SALTS_TRIED = 100

interface CreateInput {
  name?: string
  chainId: string
  owners?: string
  threshold?: string
  saltNonce?: string
  safeVersion?: string
  multichain?: boolean
}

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
async function findFreeAddress(
  context: Context,
  chain: Chain,
  setup: Pick<Creation, 'owners' | 'threshold' | 'version'>,
  salt: bigint | undefined,
  multichain: boolean | undefined,
): Promise<{ creation: Creation; address: Address }> {
  const rpc = await connectUnlessOffline(context, chain)
  const contracts = await (multichain
    ? multichainContracts(rpc, chain, setup)
    : creationContracts(rpc, chain, setup.version))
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

/** Works out a new Safe's address and saves it, with how to deploy it. */
export async function createAccount(context: Context, input: CreateInput) {
  const { storage, ui } = context
  const chain = await getChain(storage, input.chainId)
  const whoOwns = { ...anyAddress(context, chain, 'Owners: addresses or names, with commas between'), isList: true }
  const owners = await givenOrAsked(ui, input.owners, '--owners', whoOwns, (text) => readOwners(context, chain, text))
  const threshold = await givenOrAskedThreshold(context, input.threshold, owners.length)
  const safes = await listSafes(storage)
  const name = await givenOrAskedName(context, input.name, safes)
  const salt = input.saltNonce === undefined ? undefined : parseUint(input.saltNonce, '--salt-nonce')
  const version = input.safeVersion ?? (await readSettings(context)).safeVersion

  const { creation, address } = await ui.progress('Working out the address', () =>
    findFreeAddress(context, chain, { owners, threshold, version }, salt, input.multichain),
  )
  const saved = {
    name,
    chainId: chain.chainId,
    address,
    createdAt: new Date().toISOString(),
    creation: toSavedCreation(creation),
  }
  await saveSafe(storage, saved)
  return { chain, address, saved }
}
