import { zeroAddress } from 'viem'
import type { Context } from '../../context.js'
import { badInput, safeNotFound } from '../../errors.js'
import { parseHash, parseName, sameName } from '../../formats/values.js'
import { connect, connectWitnessed } from '../../network/connect.js'
import { getCode, getCoinBalance } from '../../network/eth.js'
import { readSafe } from '../../network/safe-state.js'
import { type Finding, finding } from '../../review/findings.js'
import { findingLines } from '../../review/view/findings.js'
import { type Creation, singletonOn } from '../../safe/creation.js'
import { contractAt, isHandler } from '../../safe/deployments.js'
import { signsChainId } from '../../safe/versions.js'
import { labelled, readLabels } from '../../store/address-book.js'
import { type Chain, getChain, prefixed } from '../../store/chains.js'
import {
  assertSafeNameFree,
  listSafes,
  type SavedSafe,
  sameSafe,
  saveSafe,
  toSavedCreation,
} from '../../store/safes.js'
import { fields } from '../../view/layout.js'
import { assertCanJoin } from '../propose/settings-change.js'
import { type Account, resolveAccount } from '../resolve/accounts.js'
import { formatBalance } from '../resolve/coin.js'
import { acceptDangers, parseAccepted } from '../sign/dangers.js'
import { compareWithOtherChains } from './compare-chains.js'
import { findCreation } from './find-creation.js'
import { assertRepeatable, tooOld } from './repeatable.js'

interface AddChainInput {
  account: string
  chainId: string
  creationTx?: string
  name?: string
  acceptRisk: readonly string[]
}

const SOURCES = { record: 'what was saved here', service: 'the Transaction Service', transaction: 'the transaction' }

function freeName(original: Account, chain: Chain, others: readonly SavedSafe[]): string {
  const start = original.saved?.name.slice(0, 40) ?? `safe-${original.address.slice(2, 8).toLowerCase()}`
  const stem = `${start}-${(chain.shortName || chain.chainId).slice(0, 20)}`
  let name = stem
  for (let count = 2; others.some((safe) => sameName(safe.name, name)); count++) name = `${stem}-${count}`
  return name
}

function checkContracts(chain: Chain, creation: Creation): Finding[] {
  const { fallbackHandler } = creation
  const findings: Finding[] = []
  if (fallbackHandler !== zeroAddress && !isHandler(contractAt(chain, fallbackHandler))) {
    const message = `Its fallback handler ${fallbackHandler} is not official. It has the same code on ${chain.name}, and may have other settings.`
    findings.push(finding('unofficial-fallback-handler', message))
  }
  if (chain.chainId !== '1' && contractAt(chain, singletonOn(chain.chainId, creation))?.role === 'singleton') {
    const message = `It gets the singleton that is meant for Ethereum, so Safe{Wallet} and the Transaction Service may not follow it on ${chain.name}. This program needs neither.`
    findings.push(finding('original-setup', message))
  }
  return findings
}

/** Saves how to deploy a Safe at its address on another chain, once that is proved and its dangers are accepted. */
export async function addChain(context: Context, input: AddChainInput) {
  const { storage, ui } = context
  const accepted = parseAccepted(input.acceptRisk)
  const creationTx = input.creationTx === undefined ? undefined : parseHash(input.creationTx, '--creation-tx')
  const [original, chain] = await Promise.all([
    resolveAccount(context, input.account),
    getChain(storage, input.chainId),
  ])
  const { address } = original
  const whichIsWhich = 'Name the Safe on a chain that has it, and give the chain to add as --chain-id.'
  if (chain.chainId === original.chain.chainId) throw badInput(`Both chains are ${chain.name}.`, whichIsWhich)
  const safes = await listSafes(storage)
  const before = safes.find((safe) => sameSafe(safe, { chainId: chain.chainId, address }))
  const others = safes.filter((safe) => safe !== before)
  const name =
    input.name === undefined ? (before?.name ?? freeName(original, chain, others)) : parseName(input.name, '--name')
  assertSafeNameFree(others, name)

  const [rpc, originalRpc] = await Promise.all([connect(context, chain), connect(context, original.chain)])
  const [today, code, balance] = await ui.progress('Reading both chains', async () =>
    Promise.all([
      readSafe(await connectWitnessed(context, original.chain), original.chain, address),
      getCode(rpc, address),
      getCoinBalance(rpc, address),
    ]),
  )
  if (!today && !original.saved?.creation)
    throw safeNotFound(`No Safe is deployed at ${address} on ${original.chain.name}.`, whichIsWhich)
  const control = today && { owners: [...today.owners], threshold: today.threshold }
  const record = { name, chainId: chain.chainId, address, createdAt: before?.createdAt ?? new Date().toISOString() }
  const copy = { chain, address, saved: { ...record, copyOf: { chainId: original.chain.chainId, control } } }
  if (code !== '0x') {
    const existing = await readSafe(rpc, chain, address)
    if (existing) ui.alert(findingLines((await compareWithOtherChains(context, copy, existing)).findings))
    throw badInput(
      `That Safe is already deployed on ${chain.name}.`,
      `Anyone can deploy it, so check its owners with \`safe account info ${prefixed(chain, address)}\`. \`safe account open\` saves it.`,
    )
  }
  if (today && !signsChainId(today.version)) throw tooOld(today.version)

  const found = await ui.progress('Finding how it was created', () => findCreation(context, original, creationTx))
  const { creation, source, txHash } = found
  for (const owner of creation.owners) assertCanJoin(chain, owner, [])
  await ui.progress(`Trying it on ${chain.name}`, () =>
    assertRepeatable(rpc, copy, creation, { chain: original.chain, rpc: originalRpc }),
  )
  const comparison = await compareWithOtherChains(context, copy, creation)
  const findings = [...comparison.findings, ...checkContracts(chain, creation)]
  const labels = await readLabels(storage, chain)
  ui.show([
    ...fields([
      ['Copy', `Safe ${creation.version} at ${prefixed(chain, address)}`],
      ['Balance', formatBalance(balance, chain)],
      ['Found in', [SOURCES[source], txHash ? ` ${txHash}` : '']],
      ['Owners', ...creation.owners.map((owner) => labelled(labels, owner))],
      ['Needs', `${creation.threshold} of ${creation.owners.length}`],
      ...comparison.rows,
    ]),
    ...findingLines(findings),
  ])
  await acceptDangers(context, findings, accepted, [])

  const saved = { ...copy.saved, creation: toSavedCreation(creation) }
  await saveSafe(storage, saved)
  return { account: { chain, address, saved }, found, findings }
}
