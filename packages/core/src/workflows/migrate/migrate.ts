import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'

import { parseJson } from '../../formats/json.js'
import { decodeText, MAX_BACKUP_BYTES } from '../../formats/text.js'
import { asObject } from '../../is-object.js'
import { readEverything } from '../../store/everything.js'
import { type MergeResult, mergeConfig, mergeSafes, mergeWallets } from '../../store/merge.js'
import { saveTransactions } from '../../store/transactions.js'
import { rememberPayees } from '../status/payments.js'
import { readChains } from './official-chains.js'
import { type Entry, readEach, readSafe, readTransaction, readWallet } from './official-data.js'

const FILES = ['config', 'wallets', 'wallets-secure', 'safes', 'transactions']

async function readFiles(context: Context, directory: string): Promise<Entry[]> {
  const contents = await Promise.all(
    FILES.map((name) => context.files.read(`${directory}/${name}.json`, MAX_BACKUP_BYTES)),
  )
  if (!contents.some(Boolean))
    throw badInput(`The official CLI has no data in ${directory}.`, 'Name its directory with --from.')
  return contents.map((bytes, index) =>
    asObject(bytes && parseJson(decodeText(bytes, `${FILES[index]}.json`), `${FILES[index]}.json`)),
  )
}

export async function migrateFrom(context: Context, directory: string): Promise<MergeResult> {
  const { storage } = context
  const [config = {}, wallets = {}, keys = {}, safes = {}, transactions = {}] = await readFiles(context, directory)
  const held = await readEverything(storage)
  const leftOut: string[] = []
  const chains = await readChains(config.chains, held.config, leftOut)
  const owned = await readEach(wallets.wallets, 'wallet', leftOut, (entry, id) => ({
    id,
    wallet: readWallet(entry, keys[id]),
  }))
  const saved = await readEach(safes.safes, 'Safe', leftOut, readSafe)
  const proposals = await context.ui.progress('Checking hashes and signatures', () =>
    readEach(transactions.transactions, 'transaction', leftOut, (entry) => readTransaction(entry, leftOut)),
  )

  const preferences = asObject(config.preferences)
  const apiKeys = ['safeApiKey', 'etherscanApiKey'].flatMap((name) =>
    /^[!-~]+$/.test(String(preferences[name] ?? '')) ? [[name, String(preferences[name])] as const] : [],
  )
  if (preferences.isStagingSafeApi === true)
    leftOut.push("The staging switch: set a chain's --service-url to the staging service instead.")
  for (const proposal of proposals) if (proposal.outcome) await rememberPayees(storage, proposal)
  const reports = {
    chains: await mergeConfig(storage, 'chains', chains, false),
    settings: await mergeConfig(storage, 'settings', Object.fromEntries(apiKeys), false),
    wallets: await mergeWallets(storage, {
      active: owned.find(({ id }) => id === wallets.activeWallet)?.wallet.address,
      wallets: owned.map(({ wallet }) => wallet),
    }),
    safes: await mergeSafes(storage, saved),
    transactions: { added: await saveTransactions(storage, proposals), conflicts: [] },
  }
  return { reports, leftOut }
}
