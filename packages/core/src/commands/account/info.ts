import type { Address } from 'viem'
import type { Run } from '../../command-line/declare.js'
import { connect, connectWitnessed } from '../../network/connect.js'
import { recognise } from '../../network/contracts.js'
import { getCoinBalance } from '../../network/eth.js'
import { recogniseModule, withSettings } from '../../network/modules.js'
import { readSafe, requireSafe } from '../../network/safe-state.js'
import { describeContract, isHandler, isSingleton, type KnownContract } from '../../safe/deployments.js'
import { describeModule } from '../../safe/modules.js'
import { labelled, readLabels } from '../../store/address-book.js'
import { explorerLink, prefixed } from '../../store/chains.js'
import { markDeployed } from '../../store/safes.js'
import { type Field, fields, nextStep } from '../../view/layout.js'
import { dim, type Inline, red, yellow } from '../../view/text.js'
import { accountFields, accountWord, resolveAccount } from '../../workflows/resolve/accounts.js'
import { formatBalance } from '../../workflows/resolve/coin.js'
import { confirmReads } from '../../workflows/resolve/confirm-reads.js'
import type { info } from './index.js'

const message = 'Safe information retrieved'

export const run: Run<typeof info> = async (context, input) => {
  const account = await resolveAccount(context, input.account)
  const { chain, address, saved } = account
  // Finding the Safe deployed drops what is saved for deploying it, so that is put to the witnesses.
  const rpc = await (saved?.creation ? connectWitnessed : connect)(context, chain)
  const labels = await readLabels(context.storage, chain)
  const named = (entry: Address): string => labelled(labels, entry)
  const heading: Field[] = [
    ['Name', saved?.name],
    ['Address', prefixed(chain, address)],
    ['Chain', `${chain.name} (${chain.chainId})`],
  ]
  const safe = await context.ui.progress(`Reading the Safe on ${chain.name}`, () =>
    (saved?.creation ? readSafe : requireSafe)(rpc, chain, address),
  )

  if (!safe) {
    const balance = await getCoinBalance(rpc, address)
    const planned = saved?.creation
    const state = { deployed: false, version: 'unknown', nonce: '0', balance, owners: [], threshold: 0 }
    return {
      message,
      data: { ...accountFields(account), ...state, planned },
      view: [
        ...fields([
          ...heading,
          ['Status', yellow('not deployed')],
          ['Balance', formatBalance(balance, chain)],
          ['Threshold', `${planned?.threshold} of ${planned?.owners.length}, once deployed`],
          ['Owners', ...(planned?.owners ?? []).map(named)],
        ]),
        nextStep(`account deploy ${accountWord(account)}`),
      ],
    }
  }

  const { version, nonce, balance, owners, threshold, singleton, modules, guard, moduleGuard, fallbackHandler } = safe
  const isOutdated = saved && (saved.creation || saved.version !== version || saved.singleton !== singleton)
  if (isOutdated && (await confirmReads(context))) await markDeployed(context.storage, saved, version, singleton)
  const identify = async (module: Address) => {
    const known = await recogniseModule(rpc, module)
    return known ? [{ address: module, ...(await withSettings(rpc, module, known)) }] : []
  }
  const [code, handler, identified] = await Promise.all([
    recognise(rpc, chain, singleton),
    fallbackHandler && recognise(rpc, chain, fallbackHandler),
    Promise.all(modules.map(identify)),
  ])
  const knownModules = identified.flat()
  const knownModule = (entry: Address) => knownModules.find((known) => known.address === entry)
  const recognised = new Map<Address | undefined, KnownContract | undefined>([
    [fallbackHandler, isHandler(handler) ? handler : undefined],
    [singleton, isSingleton(code) ? code : undefined],
  ])
  const otherModules = modules.filter((module) => !knownModule(module)?.official)
  const extensions = [...otherModules, guard, moduleGuard].filter((entry) => entry !== undefined)
  const unofficial = [...[singleton, fallbackHandler].filter((entry) => entry && !recognised.get(entry)), ...extensions]
  const marked = (entry: Address | undefined, power: string): Inline => {
    if (!entry) return 'none'
    const known = extensions.includes(entry) ? undefined : recognised.get(entry)
    return [`${named(entry)} `, known ? dim(describeContract(known)) : red(`UNOFFICIAL: ${power}`)]
  }
  const moduleLine = (module: Address): Inline => {
    const known = knownModule(module)
    if (!known) return marked(module, 'it can move funds with no signature')
    const owner = known.owner && known.owner !== address ? yellow(`, owned by ${named(known.owner)}`) : ''
    return [`${named(module)} `, (known.faulty ? red : dim)(describeModule(known)), owner]
  }
  return {
    message,
    data: {
      ...accountFields(account),
      knownModules,
      ...{ deployed: true, version, nonce, balance, owners, threshold, guard, moduleGuard, singleton, unofficial },
      // These three are as the official CLI prints them.
      modules: modules.length > 0 ? modules : undefined,
      fallbackHandler: fallbackHandler?.toLowerCase(),
      masterCopy: singleton,
    },
    view: fields([
      ...heading,
      ['Version', version],
      ['Balance', formatBalance(balance, chain)],
      ['Nonce', `${nonce}`],
      ['Threshold', `${threshold} of ${owners.length}`],
      ['Owners', ...owners.map(named)],
      ['Singleton', marked(singleton, 'nothing that this Safe reports can be trusted')],
      ['Modules', ...(modules.length > 0 ? modules.map(moduleLine) : ['none'])],
      ['Guard', marked(guard, 'it can block any transaction')],
      ['Module guard', moduleGuard && marked(moduleGuard, 'it can block any module')],
      ['Handler', marked(fallbackHandler, 'it adds functions to this Safe')],
      ['Explorer', explorerLink(chain, 'address', address)],
    ]),
  }
}
